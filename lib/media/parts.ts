import { and, eq, type SQL, sql } from "drizzle-orm";
import { Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { db } from "@/lib/db";
import { uploadParts } from "@/lib/db/schema/uploads";
import { PART_BYTES } from "./formats";

/** A file that arrives in parts of `PART_BYTES`, so that no host's limit on a request applies to it. */
export type Upload = { ownerId: string; uploadId: string };

const partsOf = ({ ownerId, uploadId }: Upload): SQL | undefined =>
  and(eq(uploadParts.ownerId, ownerId), eq(uploadParts.uploadId, uploadId));

export async function savePart(upload: Upload, position: number, bytes: Buffer): Promise<void> {
  const waiting = await db.$count(uploadParts, eq(uploadParts.ownerId, upload.ownerId));
  if (waiting * PART_BYTES > 2 * limits.archiveBytes) {
    throw new Refusal("You have too many unfinished uploads. They expire within a week.", 429);
  }
  await db
    .insert(uploadParts)
    .values({ ...upload, position, bytes })
    .onConflictDoNothing();
}

/** Refuses an upload that lacks a part or is above `maxBytes`. */
export async function uploadSize(upload: Upload, maxBytes: number): Promise<number> {
  const [row] = await db
    .select({
      size: sql`sum(length(${uploadParts.bytes}))`.mapWith(Number),
      end: sql`max(${uploadParts.position}::bigint * ${PART_BYTES} + length(${uploadParts.bytes}))`.mapWith(
        Number,
      ),
    })
    .from(uploadParts)
    .where(partsOf(upload));
  if (!row?.size || row.size !== row.end)
    throw new Refusal("The file is empty or did not arrive whole. Send it again.");
  if (row.size > maxBytes)
    throw new Refusal(`This file is too large: the limit is ${maxBytes / 2 ** 20} MB.`, 413);
  return row.size;
}

/** The bytes from `start` up to `end`, a part at a time. */
export async function* readUpload(upload: Upload, start: number, end: number): AsyncGenerator<Buffer> {
  for (let at = start; at < end; ) {
    const [part] = await db
      .select({
        bytes: sql<Buffer>`substr(${uploadParts.bytes}, ${(at % PART_BYTES) + 1}, ${Math.min(end - at, PART_BYTES)})`,
      })
      .from(uploadParts)
      .where(and(partsOf(upload), eq(uploadParts.position, Math.floor(at / PART_BYTES))));
    if (!part?.bytes.length) return;
    at += part.bytes.length;
    yield part.bytes;
  }
}

export async function discardUpload(upload: Upload): Promise<void> {
  await db.delete(uploadParts).where(partsOf(upload));
}

/** The whole file, after which its parts are gone. */
export async function takeUpload(upload: Upload, maxBytes: number): Promise<Buffer> {
  try {
    return Buffer.concat(await Array.fromAsync(readUpload(upload, 0, await uploadSize(upload, maxBytes))));
  } finally {
    await discardUpload(upload);
  }
}
