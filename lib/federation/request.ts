import { signRequest } from "@fedify/fedify";
import { federates } from "@/lib/config/env";
import { Refusal } from "@/lib/config/refusal";
import type { Actor } from "@/lib/db/schema/actors";
import { traceparent } from "@/lib/logging/ids";
import { currentTrace } from "@/lib/logging/trace";
import { isBlockedDomain } from "@/lib/moderation/domains";
import { guardedFetch, MAX_REDIRECTS, redirectTarget } from "@/lib/net/fetch";
import { keyUrl } from "./ids";
import { ACTIVITY_JSON, ACTIVITY_STREAMS } from "./json";
import { keyPairsOf } from "./keys";

const ACCEPT = `${ACTIVITY_JSON}, application/ld+json; profile="${ACTIVITY_STREAMS}"`;

export async function checkPeer(url: URL): Promise<void> {
  if (!federates()) throw new Refusal("A preview deployment does not federate.", 403);
  if (await isBlockedDomain(url)) throw new Refusal(`${url.hostname} is blocked here.`, 403);
}

/** Whether an answer means "try again later" rather than "no". A server that could not get our key says 401. */
export const isTemporary = (status: number): boolean =>
  [401, 408, 429].includes(status) || (status >= 500 && status !== 501);

/** A GET, or with a body a POST, signed in the draft-cavage form, which every server takes. */
export async function signedFetch(
  signer: Actor,
  address: string,
  body?: string,
  extra: Record<string, string> = {},
): Promise<Response> {
  const [{ privateKey }] = await keyPairsOf(signer);
  const method = body ? "POST" : "GET";
  const trace = currentTrace();
  let url = new URL(address);
  // Redirects are followed here, because each hop needs its own signature.
  for (let hop = 0; hop <= MAX_REDIRECTS; hop++) {
    await checkPeer(url);
    const unsigned = new Request(url, {
      method,
      body,
      headers: body ? { "content-type": ACTIVITY_JSON, ...extra } : { accept: ACCEPT },
    });
    const { headers } = await signRequest(unsigned, privateKey, keyUrl(signer));
    if (body && trace) headers.set("traceparent", traceparent(trace));
    const response = await guardedFetch(url, { method, body, headers, redirect: "manual" });
    const next = redirectTarget(response);
    if (!next) return response;
    url = next;
  }
  throw new Refusal(`${url.host} redirects more than ${MAX_REDIRECTS} times.`);
}
