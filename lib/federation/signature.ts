import { type KeyCache, verifyRequestDetailed } from "@fedify/fedify";
import { CryptographicKey } from "@fedify/vocab";
import type { DocumentLoader } from "@fedify/vocab-runtime";
import { LRUCache } from "lru-cache";
import { env, origin } from "@/lib/config/env";
import { isRefusal, Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { isDatabaseError } from "@/lib/db/errors";
import { countUse, deleteValue, getValue, setValue } from "@/lib/db/kv";
import { getLogger } from "@/lib/logging";
import { contextLoader } from "./contexts";
import { ACTIVITY_STREAMS, idOf, type Json, list, nodes } from "./json";
import { fetchJson } from "./remote/fetch";

export type Signature =
  | { result: "verified"; keyId: string; owner: string }
  | { result: "failed"; keyId?: string; reason: string; keyIsGone?: boolean };

const KEY_SECONDS = 7 * 86_400;
/** Mastodon allows 65 minutes. */
const timeWindow = { minutes: 65 };

const recentKeys = new LRUCache<string, CryptographicKey>({ max: 10_000, ttl: 60_000 });

const keyCache: KeyCache = {
  async get({ href }) {
    if (!recentKeys.has(href)) {
      const json = await getValue(["public-key", href]);
      if (json) recentKeys.set(href, await CryptographicKey.fromJsonLd(json, { contextLoader }));
    }
    return recentKeys.get(href);
  },
  // A failed fetch leaves the old key in place, so that a deleted account can still say so.
  async set({ href }, key) {
    if (!(key instanceof CryptographicKey)) return;
    recentKeys.set(href, key);
    await setValue(["public-key", href], await key.toJsonLd({ contextLoader }), KEY_SECONDS);
  },
};

export async function forgetKey(keyId: string): Promise<void> {
  recentKeys.delete(keyId);
  await deleteValue(["public-key", keyId]);
}

/** Only the parts of a document that hold keys, so that nothing else in it can make Fedify refuse it. */
function keysOnly(json: Json): Json {
  const key = (node: Json): Json => ({
    id: idOf(node),
    owner: idOf(node.owner ?? node.controller),
    publicKeyPem: node.publicKeyPem,
  });
  const document = json.publicKey
    ? {
        type: "Person",
        id: idOf(json),
        publicKey: list(json.publicKey).map((item) => nodes(item).map(key)[0] ?? item),
      }
    : { type: "CryptographicKey", ...key(json) };
  return JSON.parse(
    JSON.stringify({ "@context": [ACTIVITY_STREAMS, "https://w3id.org/security/v1"], ...document }),
  );
}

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

/** Fedify leaves the query out of a draft-cavage `(request-target)`. Mastodon and GoToSocial put it in. */
async function verifyWithQuery(request: Request, keyId: URL): Promise<CryptographicKey | undefined> {
  const { pathname, search } = new URL(request.url);
  const param = (name: string): string =>
    new RegExp(`(?:^|,)\\s*${name}="([^"]*)"`).exec(request.headers.get("signature") ?? "")?.[1] ?? "";
  const names = param("headers").split(" ");
  const age = Math.abs(Date.now() - Date.parse(request.headers.get("date") ?? ""));
  const isSound =
    names.includes("(request-target)") && names.includes("date") && age < timeWindow.minutes * 60_000;
  const key = search && request.method !== "POST" && isSound && (await keyCache.get(keyId));
  if (!(key instanceof CryptographicKey) || !key.publicKey) return undefined;
  const target = `${request.method.toLowerCase()} ${pathname}${search}`;
  const signed = names
    .map((name) => `${name}: ${name === "(request-target)" ? target : request.headers.get(name)}`)
    .join("\n");
  const signature = Buffer.from(param("signature"), "base64");
  return (await crypto.subtle.verify("RSASSA-PKCS1-v1_5", key.publicKey, signature, Buffer.from(signed)))
    ? key
    : undefined;
}

/** The address that the sender used: at the public origin, whatever a proxy or a rewrite made of it. */
export function publicUrl(request: Request): URL {
  const { pathname, search } = new URL(request.url);
  return new URL(origin() + pathname.replace(/^\/ap(?=\/)/, "").replace(/^\/%40/, "/@") + search);
}

/** The request as its sender signed it. */
export function asSent(request: Request, body?: BodyInit): Request {
  const url = publicUrl(request);
  const headers = new Headers(request.headers);
  headers.set("host", url.host);
  return new Request(url, { method: request.method, headers, body });
}

/** Checks an HTTP signature of either standard. A key that does not match is fetched again, in case it changed. */
export async function verifySignature(request: Request): Promise<Signature> {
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
    const outcome = await verifyRequestDetailed(request, {
      documentLoader,
      contextLoader,
      keyCache,
      timeWindow,
    });
    const reason = outcome.verified ? undefined : outcome.reason;
    if (reason?.type === "noSignature") return { result: "failed", reason: "The request is not signed." };
    keyId = reason?.keyId;
    const key = outcome.verified ? outcome.key : keyId && (await verifyWithQuery(request, keyId));
    if (key?.id && key.ownerId) {
      // A real sender's fetches are given back, so that a large server's backlog is not held up.
      for (const host of fetchedFrom) await countKeyFetch(host, -1);
      return { result: "verified", keyId: key.id.href, owner: key.ownerId.href };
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
