import { clientAddress } from "@/lib/config/env";
import { Refusal } from "@/lib/config/refusal";
import { BATCH_LIMITS } from "@/lib/logging/browser/page";
import { admitBatch, relayBrowserRecords } from "@/lib/logging/node/relay";
import { currentTrace } from "@/lib/logging/trace";
import { readBody } from "@/lib/net/body";
import { route } from "@/lib/net/respond";

/** Takes a batch of records from one of our pages into the server's log. */
export const POST = route(async (request) => {
  if (request.headers.get("sec-fetch-site") === "cross-site")
    throw new Refusal("Only this site's pages may log here.", 403);
  admitBatch(clientAddress(request.headers));
  relayBrowserRecords(String(await readBody(request, BATCH_LIMITS.bytes)), currentTrace());
  return new Response(null, { status: 204 });
});
