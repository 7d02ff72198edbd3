import type { KeyCache } from "@fedify/fedify";
import { CryptographicKey } from "@fedify/vocab";
import { LRUCache } from "lru-cache";
import { deleteValue, getValue, setValue } from "@/lib/db/kv";
import { contextLoader } from "./contexts";
import { ACTIVITY_STREAMS, idOf, type Json, list, nodes } from "./json";

const KEY_SECONDS = 7 * 86_400;

const recentKeys = new LRUCache<string, CryptographicKey>({ max: 10_000, ttl: 60_000 });

/** Other servers' keys, which Fedify has fetched and tied to their owners. */
export const keyCache: KeyCache = {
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
export function keysOnly(json: Json): Json {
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
