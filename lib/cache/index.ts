// The one cache, for all that is the same for every visitor. docs/pages.md has the rules.
import { hash } from "node:crypto";
import { LRUCache } from "lru-cache";
import { singleton } from "@/lib/config/singleton";
import type { Topic } from "@/lib/db/schema/changes";
import { isMadeUp } from "./made-up";
import { versionOf } from "./version";

/** Counts and "5 minutes ago" have no version, so this is how far they may lag. */
const KEEP_SECONDS = 10;
const KEEP_BYTES = 32 * 1024 * 1024;

export type Made = { status?: number; headers: Record<string, string>; body: string | Uint8Array };
export type Copy = {
  status: number;
  headers: Record<string, string>;
  body: Buffer<ArrayBuffer>;
  etag: string;
};
type Versioned = Copy & { version: number };

type Subject = {
  /** One address can have several, which must never mix. */
  form: "page" | "json" | "file";
  /** The path, with only the query that it reads. */
  address: string;
  /** What it shows beyond the "site" topic. */
  topics?: Topic[];
};

const { kept, making } = singleton("cache", () => ({
  kept: new LRUCache<string, Versioned>({
    ttl: KEEP_SECONDS * 1000,
    ttlAutopurge: true,
    maxSize: KEEP_BYTES,
    sizeCalculation: ({ body }) => body.length + 2048,
  }),
  making: new Map<string, Promise<Versioned>>(),
}));

export function toCopy({ status = 200, headers, body }: Made): Copy {
  const bytes = Buffer.from(body);
  // Weak, since the bytes may be gzipped on their way.
  return { status, headers, body: bytes, etag: `W/"${hash("sha256", bytes, "base64url").slice(0, 22)}"` };
}

/** Only these are kept, here or by a CDN. A 410 is a deleted post's lasting answer. */
export const isLasting = ({ status }: Copy): boolean => status === 200 || status === 410;

/**
 * The current copy, made once for a version however many ask at once. `make` must not look at the request,
 * since others get what it returns, or throws.
 */
export async function share(
  { form, address, topics = [] }: Subject,
  make: () => Promise<Made>,
): Promise<Copy> {
  const key = `${form} ${address}`;
  // Read first, so that a copy is never older than its version says.
  const version = await versionOf(topics);
  const held = kept.get(key);
  if (held && held.version >= version) return held;
  const underWay = await making.get(key)?.catch(() => undefined);
  if (underWay && underWay.version >= version) return underWay;

  async function makeAndKeep(): Promise<Versioned> {
    const copy = { ...toCopy(await make()), version };
    if (isLasting(copy) && !(await isMadeUp(address))) kept.set(key, copy);
    return copy;
  }

  // Whatever is under way by now began after our reading of the version.
  const next = making.get(key) ?? makeAndKeep().finally(() => making.delete(key));
  making.set(key, next);
  return next;
}
