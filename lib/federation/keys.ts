import { exportJwk, generateCryptoKeyPair, importJwk } from "@fedify/fedify";
import { eq } from "drizzle-orm";
import { LRUCache } from "lru-cache";
import { findLocal } from "@/lib/accounts/find";
import { db } from "@/lib/db";
import { type Actor, actors, keys } from "@/lib/db/schema/actors";
import { getSite } from "@/lib/site/settings";

/** The account that signs the site's own fetches and reports. No person can take a name with a dot. */
export const SERVER_ACTOR = "instance.actor";

export async function serverActor(): Promise<Actor> {
  const found = await findLocal(SERVER_ACTOR);
  if (found) return found;
  const values = {
    type: "Application",
    username: SERVER_ACTOR,
    name: (await getSite()).name,
    approvesFollowers: true,
  } as const;
  await db.insert(actors).values(values).onConflictDoNothing();
  return serverActor();
}

async function storedKeys(actorId: string): Promise<typeof keys.$inferSelect> {
  const [row] = await db.select().from(keys).where(eq(keys.actorId, actorId));
  if (row) return row;
  // 2048 bits, as on Mastodon: Fedify's default of 4096 signs five times slower.
  const params = {
    name: "RSASSA-PKCS1-v1_5",
    modulusLength: 2048,
    publicExponent: Uint8Array.of(1, 0, 1),
    hash: "SHA-256",
  };
  const rsa = await exportJwk((await crypto.subtle.generateKey(params, true, ["sign", "verify"])).privateKey);
  const ed25519 = await exportJwk((await generateCryptoKeyPair("Ed25519")).privateKey);
  await db.insert(keys).values({ actorId, rsa, ed25519 }).onConflictDoNothing();
  return storedKeys(actorId);
}

async function toPair(jwk: JsonWebKey): Promise<CryptoKeyPair> {
  const { kty, alg, crv, n, e, x } = jwk;
  const publicKey = await importJwk({ kty, alg, crv, n, e, x, key_ops: ["verify"] }, "public");
  return { publicKey, privateKey: await importJwk(jwk, "private") };
}

type KeyPairs = [rsa: CryptoKeyPair, ed25519: CryptoKeyPair];

const imported = new LRUCache<string, KeyPairs>({
  max: 1000,
  async fetchMethod(actorId) {
    const { rsa, ed25519 } = await storedKeys(actorId);
    return [await toPair(rsa), await toPair(ed25519)];
  },
});

/** A local account's keys, made on first need. When two processes race, both use the first one stored. */
export const keyPairsOf = (actor: Actor): Promise<KeyPairs> => imported.forceFetch(actor.id);
