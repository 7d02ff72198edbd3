import { currentActor } from "@/lib/accounts/session";
import { Refusal } from "@/lib/config/refusal";
import { rateLimit } from "@/lib/db/kv";
import { route } from "@/lib/net/respond";
import { EXPORTS } from "@/lib/transfer/exports";
import { importLimits } from "@/lib/transfer/limits";

export const GET = route<{ name: string }>(async (_request, { params }) => {
  const { name } = await params;
  const actor = await currentActor();
  if (!actor) throw new Refusal("Sign in to export your data.", 401);
  const write = Object.hasOwn(EXPORTS, name) && EXPORTS[name];
  if (!write) throw new Refusal("There is no such export.", 404);
  await rateLimit(`downloads of ${name}`, actor.id, importLimits.perHour, 3600);
  const headers = {
    "content-type": name.endsWith(".zip") ? "application/zip" : "text/csv; charset=utf-8",
    "content-disposition": `attachment; filename="${name}"`,
    "cache-control": "private, no-store",
  };
  return new Response(await write(actor), { headers });
});
