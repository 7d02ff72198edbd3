import { verifyRequestDetailed } from "@fedify/fedify";
import { CryptographicKey } from "@fedify/vocab";
import type { DocumentLoader } from "@fedify/vocab-runtime";
import { env, origin } from "@/lib/config/env";
import { isRefusal, Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { isDatabaseError } from "@/lib/db/errors";
import { countUse } from "@/lib/db/kv";
import { getLogger } from "@/lib/logging";
import { readCavage, TIME_WINDOW } from "./cavage";
import { contextLoader } from "./contexts";
import { keyCache, keysOnly } from "./public-keys";
import { fetchJson } from "./remote/fetch";

export type Signature =
  | { result: "verified"; keyId: string; owner: string }
  | { result: "failed"; keyId?: string; reason: string; keyIsGone?: boolean };

/** Past a limit, refuses with 429, or in a dry run only says so. */
export function enforceLimit(reason: string): void {
  if (!env().INBOX_LIMITS_DRY_RUN) throw new Refusal(reason, 429);
  getLogger("federation", "limits").warn("Would refuse: {reason}", { reason });
}

/** Anyone can name a key for us to fetch, so fetches are counted, by host and in all. */
async function countKeyFetch(host: string, step: 1 | -1): Promise<void> {
  const max = limits.keyFetchesPerMinute;
  const [byHost, inAll] = await Promise.all([
    countUse(["keys", host], 60, step),
    countUse(["keys"], 60, step),
  ]);
  if (step > 0 && (byHost > max || inAll > max * 10))
    enforceLimit(`Too many requests name an unknown key on ${host}.`);
}

/** Fedify takes an RFC 9421 signature whatever it covers, which would let a body or a target be swapped. */
function coversEnough({ headers, method }: Request): boolean {
  const input = headers.get("signature-input");
  if (input === null) return true;
  const covered = /^[\w*.-]+=\(([^)]*)\)[^,]*$/.exec(input)?.[1]?.split(" ") ?? [];
  const has = (name: string): boolean => covered.includes(`"${name}"`);
  const hasTarget = has("@target-uri") || (has("@authority") && (has("@path") || has("@request-target")));
  return has("@method") && hasTarget && (method !== "POST" || has("content-digest"));
}

/** The address that the sender used: at the public origin, whatever a proxy or a rewrite made of it. */
export function publicUrl(request: Request): URL {
  const { pathname, search } = new URL(request.url);
  return new URL(origin() + pathname.replace(/^\/ap(?=\/)/, "").replace(/^\/%40/, "/@") + search);
}

/** The request as its sender signed it. */
function asSent(request: Request, body?: BodyInit): Request {
  const url = publicUrl(request);
  const headers = new Headers(request.headers);
  headers.set("host", url.host);
  return new Request(url, { method: request.method, headers, body });
}

const verified = ({ id, ownerId }: CryptographicKey): Signature | undefined =>
  id && ownerId ? { result: "verified", keyId: id.href, owner: ownerId.href } : undefined;

/** The usual case: a plain draft-cavage signature by a key that we have. */
async function verifyKnown(request: Request, body?: Uint8Array): Promise<Signature | undefined> {
  const cavage = readCavage({
    method: request.method,
    url: publicUrl(request),
    headers: request.headers,
    body,
  });
  const key = cavage && (await keyCache.get(cavage.keyId));
  return key instanceof CryptographicKey && key.publicKey && cavage?.isBy(key.publicKey)
    ? verified(key)
    : undefined;
}

/** Checks an HTTP signature of either standard. A key that does not match is fetched again, in case it changed. */
export async function verifySignature(request: Request, body?: Buffer<ArrayBuffer>): Promise<Signature> {
  const known = await verifyKnown(request, body);
  if (known) return known;
  if (!coversEnough(request))
    return {
      result: "failed",
      reason: "Send one signature that covers the method, the target and the digest.",
    };
  const fetchedFrom: string[] = [];
  const documentLoader: DocumentLoader = async (keyId) => {
    fetchedFrom.push(new URL(keyId).host);
    await countKeyFetch(new URL(keyId).host, 1);
    const { json, url } = await fetchJson(keyId, undefined, false);
    return { contextUrl: null, documentUrl: url, document: keysOnly(json) };
  };
  let keyId: URL | undefined;
  try {
    const outcome = await verifyRequestDetailed(asSent(request, body), {
      documentLoader,
      contextLoader,
      keyCache,
      timeWindow: TIME_WINDOW,
    });
    const reason = outcome.verified ? undefined : outcome.reason;
    if (reason?.type === "noSignature") return { result: "failed", reason: "The request is not signed." };
    keyId = reason?.keyId;
    // Fedify leaves the query out of what is signed, but by now it has fetched the key.
    const signature = outcome.verified ? verified(outcome.key) : await verifyKnown(request, body);
    if (signature) {
      // A real sender's fetches are given back, so that a large server's backlog is not held up.
      for (const host of fetchedFrom) await countKeyFetch(host, -1);
      return signature;
    }
    if (reason?.type === "keyFetchError" && "error" in reason.result) throw reason.result.error;
    return {
      result: "failed",
      keyId: keyId?.href,
      reason: "The signature, the digest or the date does not match.",
    };
  } catch (error) {
    if (isDatabaseError(error) || (isRefusal(error) && error.status === 429)) throw error;
    const reason = keyId ? `Cannot get the key: ${(error as Error).message}` : "The signature is malformed.";
    return {
      result: "failed",
      keyId: keyId?.href,
      reason,
      keyIsGone: isRefusal(error) && error.status === 410,
    };
  }
}
