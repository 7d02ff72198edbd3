import { currentActor } from "@/lib/accounts/session";
import { OUT_OF_BAND } from "@/lib/api/oauth/apps";
import { answerUri, issueCode, readAsk } from "@/lib/api/oauth/codes";
import { origin } from "@/lib/config/env";
import { Refusal } from "@/lib/config/refusal";
import { readBody } from "@/lib/net/body";
import { route } from "@/lib/net/respond";

const goTo = (location: string): Response =>
  new Response(null, { status: 303, headers: { location, "cache-control": "no-store" } });

/** Takes the consent page's form. */
export const POST = route(async (request) => {
  const from = URL.parse(request.headers.get("origin") ?? "");
  if (!from || (from.origin !== origin() && from.host !== request.headers.get("host")))
    throw new Refusal("An app can be allowed only on this site's own page.", 403);
  const { search, searchParams } = new URL(request.url);
  const actor = await currentActor();
  if (!actor) return goTo(`/oauth/authorize${search}`);

  const ask = await readAsk(Object.fromEntries(searchParams));
  const isAllowed = new URLSearchParams(String(await readBody(request, 1_000))).get("answer") === "allow";
  const answer: Record<string, string> = isAllowed
    ? { code: await issueCode(actor, ask) }
    : { error: "access_denied" };
  return goTo(
    answerUri(
      ask.redirectUri === OUT_OF_BAND ? { ...ask, redirectUri: "/oauth/authorize/code" } : ask,
      answer,
    ),
  );
});
