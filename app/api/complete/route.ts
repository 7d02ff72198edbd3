import { suggest } from "@/components/composer/suggest";
import { currentActor } from "@/lib/accounts/session";
import { Refusal } from "@/lib/config/refusal";
import { route } from "@/lib/net/respond";
import { limitSearches } from "@/lib/search";

/** The composer's suggestions. Not a server action: those wait in line, and Publish would wait behind them. */
export const GET = route(async (request) => {
  const viewer = await currentActor();
  if (!viewer) throw new Refusal("Sign in to get suggestions.", 401);
  await limitSearches(viewer, request.headers);
  const typed = new URL(request.url).searchParams.get("q") ?? "";
  return Response.json(await suggest(viewer, typed), { headers: { "cache-control": "private, no-store" } });
});
