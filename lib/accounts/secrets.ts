import { createHash, randomBytes, timingSafeEqual } from "node:crypto";
import { getValue, keepFirstValue } from "@/lib/db/kv";

export const newSecret = (): string => randomBytes(32).toString("base64url");

/** Tokens are stored hashed, so that a copy of the database signs nobody in. */
export const hashSecret = (secret: string): string => createHash("sha256").update(secret).digest("hex");

export const sameSecret = (a: string, b: string): boolean =>
  timingSafeEqual(Buffer.from(hashSecret(a)), Buffer.from(hashSecret(b)));

/** Made on first need and kept in the database, so that every process has the same one. */
export async function siteSecret(name: string): Promise<string> {
  const key = ["site", "secret", name];
  return (await getValue<string>(key)) ?? keepFirstValue(key, newSecret());
}
