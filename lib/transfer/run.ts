import { and, eq, isNull } from "drizzle-orm";
import { requireActor } from "@/lib/accounts/find";
import { requireOwner } from "@/lib/accounts/setup";
import { isRefusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { db } from "@/lib/db";
import { rateLimit } from "@/lib/db/kv";
import type { Actor } from "@/lib/db/schema/actors";
import { type Import, type ImportKind, importRows, imports } from "@/lib/db/schema/imports";
import { storable } from "@/lib/db/text";
import { discardUpload, takeUpload, type Upload, uploadSize } from "@/lib/media/parts";
import { enqueue, transaction } from "@/lib/queue";
import type { Jobs } from "@/lib/queue/jobs";
import { importArchive } from "./archive";
import { importDomains } from "./domains";
import { importLimits } from "./limits";
import { importList, readList } from "./lists";
import { addRows, checkCount, type NewRow } from "./rows";

/** A CSV file is read at once, so that a wrong one is refused in the form. An archive waits for its job. */
async function firstRows(actor: Actor, kind: ImportKind, upload: Upload): Promise<NewRow[]> {
  if (kind === "archive") {
    await uploadSize(upload, limits.archiveBytes);
    return [];
  }
  const bytes = await takeUpload(upload, importLimits.csvBytes);
  if (kind !== "domains") return readList(kind, bytes);
  requireOwner(actor);
  return importDomains(actor, bytes);
}

/** Imports a file that was uploaded in parts. It replaces the account's last import of that kind. */
export async function startImport(actor: Actor, kind: ImportKind, uploadId: string): Promise<void> {
  await rateLimit("imports", actor.id, importLimits.perHour, 3600);
  const rows = await firstRows(actor, kind, { ownerId: actor.id, uploadId });
  checkCount(rows.length);
  const [replaced] = await transaction(async (tx) => {
    const old = await tx
      .delete(imports)
      .where(and(eq(imports.actorId, actor.id), eq(imports.kind, kind)))
      .returning();
    await tx
      .insert(imports)
      .values({ id: uploadId, actorId: actor.id, kind, finishedAt: kind === "domains" ? new Date() : null });
    await addRows(tx, uploadId, rows);
    await enqueue(tx, "import", { importId: uploadId });
    return old;
  });
  if (replaced && replaced.id !== uploadId) await discardUpload({ ownerId: actor.id, uploadId: replaced.id });
}

async function finish({ id, actorId }: Import, error?: string): Promise<void> {
  await db.delete(importRows).where(and(eq(importRows.importId, id), isNull(importRows.outcome)));
  await db
    .update(imports)
    .set({ finishedAt: new Date(), error: error && storable(error) })
    .where(eq(imports.id, id));
  await discardUpload({ ownerId: actorId, uploadId: id });
}

/** The job: one slice of an import, which then queues the next. Every step is safe to repeat. */
export async function runImport({ importId }: Jobs["import"]): Promise<void> {
  const [current] = await db.select().from(imports).where(eq(imports.id, importId));
  if (!current || current.finishedAt || current.kind === "domains") return;
  try {
    const actor = await requireActor(current.actorId);
    const sliceMs = importLimits.sliceSeconds * 1000;
    const done = await (current.kind === "archive"
      ? importArchive(importId, actor, sliceMs)
      : importList(current.kind, importId, actor, sliceMs));
    await (done ? finish(current) : enqueue(db, "import", { importId }));
  } catch (error) {
    if (!isRefusal(error)) throw error;
    if (error.status === 429)
      await enqueue(db, "import", { importId }, { startAfter: new Date(Date.now() + 60_000) });
    else await finish(current, error.message);
  }
}
