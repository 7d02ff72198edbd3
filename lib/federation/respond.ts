import { UNSHARED } from "@/lib/cache/control";
import { isRefusal } from "@/lib/config/refusal";
import { getLogger } from "@/lib/logging";

/** A refusal as its status. A fault is 503, which peers retry; a 404 could make them delete their copy. */
export function errorResponse(error: unknown): Response {
  const { status, message } = isRefusal(error) ? error : { status: 503, message: "Try again later." };
  if (!isRefusal(error)) getLogger("federation").error("Cannot answer a peer: {error}", { error });
  const headers = new Headers({
    "cache-control": UNSHARED,
    vary: "Accept",
    "access-control-allow-origin": "*",
  });
  if (status === 429 || status === 503) headers.set("retry-after", "60");
  return Response.json({ error: message }, { status, headers });
}
