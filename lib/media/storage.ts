import { randomUUID } from "node:crypto";
import { openAsBlob } from "node:fs";
import { mkdir, rename, rm, stat, writeFile } from "node:fs/promises";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { AwsClient } from "aws4fetch";
import { env } from "@/lib/config/env";
import { Refusal } from "@/lib/config/refusal";
import { mediaTypeOf } from "./formats";

type Storage = {
  /** Returns the address of the file, which is a path when this site serves it. */
  put(key: string, bytes: Uint8Array): Promise<string>;
  /** Answers as a file server does: 200, 206, 404 or 416. `range` is a Range header. */
  get(key: string, range?: string): Promise<Response>;
  remove(key: string): Promise<void>;
};

const notFound = (): Response => new Response(null, { status: 404 });

function sliceOf(file: Blob, range = ""): Response {
  const [, first, last] = range.match(/^bytes=(\d*)-(\d*)$/) ?? [];
  if (!first && !last) return new Response(file, { headers: { "content-length": String(file.size) } });
  const start = first ? Number(first) : Math.max(0, file.size - Number(last));
  const end = first && last ? Math.min(Number(last) + 1, file.size) : file.size;
  if (start >= end)
    return new Response(null, { status: 416, headers: { "content-range": `bytes */${file.size}` } });
  const headers = {
    "content-range": `bytes ${start}-${end - 1}/${file.size}`,
    "content-length": String(end - start),
  };
  return new Response(file.slice(start, end), { status: 206, headers });
}

function disk(): Storage {
  // The comment keeps Next.js from tracing the whole project into each function's bundle.
  const place = (key = ""): string => path.resolve(/* turbopackIgnore: true */ env().DATA_DIR, "media", key);
  return {
    async put(key, bytes) {
      if (env().VERCEL_ENV)
        throw new Refusal("Uploads need storage: connect a Blob store to this project.", 503);
      await mkdir(place(), { recursive: true });
      // Under another name first, so that a crash cannot spoil a file that is being replaced.
      const draft = place(`${randomUUID()}.part`);
      await writeFile(draft, bytes, { flush: true });
      await rename(draft, place(key));
      return `/media/${key}`;
    },
    async get(key, range) {
      const exists = await stat(place(key)).catch((error: NodeJS.ErrnoException) => {
        if (error.code !== "ENOENT") throw error;
      });
      return exists ? sliceOf(await openAsBlob(place(key)), range) : notFound();
    },
    remove: (key) => rm(place(key), { force: true }),
  };
}

/** S3 asks its clients to repeat a request after 5xx, 429 or a lost connection. Ours are all safe to repeat. */
async function withRetries(attempt: () => Promise<Response>): Promise<Response> {
  for (const pauseMs of [100, 400, 1600]) {
    const response = await attempt().catch(() => undefined);
    if (response && response.status < 500 && response.status !== 429) return response;
    await response?.body?.cancel();
    await sleep(pauseMs * (0.5 + Math.random()));
  }
  return attempt();
}

function s3(bucketUrl: string): Storage {
  const { S3_ACCESS_KEY_ID = "", S3_SECRET_ACCESS_KEY = "", S3_REGION, S3_PUBLIC_URL } = env();
  const client = new AwsClient({
    accessKeyId: S3_ACCESS_KEY_ID,
    secretAccessKey: S3_SECRET_ACCESS_KEY,
    region: S3_REGION,
    service: "s3",
  });
  const join = (base: string, key: string): string => `${base.replace(/\/$/, "")}/${key}`;
  const send = async (key: string, init: RequestInit, ...expected: number[]): Promise<Response> => {
    // Only the headers of the signed request are used: Next.js would send its body chunked, which S3 refuses.
    const { url, headers } = await client.sign(join(bucketUrl, key), init);
    const response = await withRetries(() => fetch(url, { ...init, headers, cache: "no-store" }));
    if (response.ok || expected.includes(response.status)) return response;
    throw new Error(
      `S3 answered ${response.status} to ${init.method} ${key}: ${(await response.text()).slice(0, 300)}`,
    );
  };
  return {
    async put(key, bytes) {
      const headers = {
        "content-type": mediaTypeOf(key),
        "cache-control": "public, max-age=31536000, immutable",
      };
      await send(key, { method: "PUT", headers, body: bytes as BodyInit });
      return join(S3_PUBLIC_URL ?? "/media", key);
    },
    get: (key, range) => send(key, { method: "GET", headers: range ? { range } : {} }, 404, 416),
    remove: async (key) => void (await send(key, { method: "DELETE" }, 404)),
  };
}

function explainPrivateStore(error: Error): never {
  if (!/private store/i.test(error.message)) throw error;
  throw new Refusal(
    "The Blob store is private, so other servers could not show its files. Connect a public one in its place, and deploy again.",
    503,
  );
}

const vercelBlob: Storage = {
  async put(key, bytes) {
    const { put } = await import("@vercel/blob");
    const options = { access: "public", contentType: mediaTypeOf(key), allowOverwrite: true } as const;
    return (await put(key, Buffer.from(bytes), options).catch(explainPrivateStore)).url;
  },
  async get(key, range) {
    const { head, BlobNotFoundError } = await import("@vercel/blob");
    const blob = await head(key).catch((error: unknown) => {
      if (!(error instanceof BlobNotFoundError)) throw error;
    });
    return blob ? fetch(blob.url, { headers: range ? { range } : {}, cache: "no-store" }) : notFound();
  },
  remove: async (key) => (await import("@vercel/blob")).del(key),
};

/** Where uploads are kept: S3 or Vercel Blob when its settings are there, else the disk. */
export function storage(): Storage {
  const { S3_BUCKET_URL, BLOB_READ_WRITE_TOKEN, BLOB_STORE_ID, VERCEL_ENV = "production" } = env();
  const blobOrDisk = BLOB_READ_WRITE_TOKEN || BLOB_STORE_ID ? vercelBlob : disk();
  const chosen = S3_BUCKET_URL ? s3(S3_BUCKET_URL) : blobOrDisk;
  // A preview's database may be a copy of production's, whose rows name files that production still shows.
  return VERCEL_ENV === "production" ? chosen : { ...chosen, remove: async () => {} };
}

/** The name is random, since only an address that nobody can guess keeps a private post's picture private. */
export async function storeFile(file: {
  bytes: Uint8Array;
  extension: string;
}): Promise<{ key: string; url: string }> {
  const key = `${randomUUID()}.${file.extension}`;
  return { key, url: await storage().put(key, file.bytes) };
}
