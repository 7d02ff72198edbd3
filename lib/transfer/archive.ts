// An archive is imported in three steps, each of which can stop and resume: list it, store its files, add its posts.
import { and, eq, inArray, isNull } from "drizzle-orm";
import { Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { db } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { type ImportRow, importRows } from "@/lib/db/schema/imports";
import { type Attachment, posts } from "@/lib/db/schema/posts";
import { idOf, type Json, nodes, parseJson, text } from "@/lib/federation/json";
import type { Upload } from "@/lib/media/parts";
import { saveUpload } from "@/lib/media/uploads";
import { localPostId } from "@/lib/posts/address";
import { insertPost } from "@/lib/posts/store";
import { importLimits } from "./limits";
import { type ArchivedPost, fileName, filesIn, filesOf, importKey, postIn, toColumns } from "./outbox";
import {
  addRows,
  checkCount,
  type NewRow,
  pendingRows,
  type Result,
  settle,
  skipIfRefused,
  skipped,
} from "./rows";
import { unpack } from "./unpack";

async function readItems(upload: Upload): Promise<Json[]> {
  for await (const { path, size, read } of unpack(upload)) {
    if (!/(^|\/)outbox\.json$/.test(path)) continue;
    if (size > importLimits.outboxBytes)
      throw new Refusal(`outbox.json is above ${importLimits.outboxBytes / 2 ** 20} MB.`, 413);
    const bytes = await read();
    try {
      const { orderedItems } = parseJson(bytes);
      if (!Array.isArray(orderedItems)) throw new Refusal('It has no list "orderedItems".');
      checkCount(orderedItems.length);
      return orderedItems.map((item) => nodes(item)[0] ?? {});
    } catch (error) {
      throw new Refusal(`Cannot read outbox.json. ${(error as Error).message}`);
    }
  }
  throw new Refusal("This archive has no outbox.json.");
}

async function listRows(upload: Upload): Promise<void> {
  const own = await db
    .select({ id: posts.id, key: posts.idempotencyKey })
    .from(posts)
    .where(eq(posts.authorId, upload.ownerId));
  // By id too, for an archive that this very account exported.
  const known = new Set<unknown>(own.flatMap(({ id, key }) => (key ? [id, key] : [id])));
  const settled: Omit<NewRow, "position">[] = [];
  const wanted: ArchivedPost[] = [];
  for (const [index, item] of (await readItems(upload)).entries()) {
    try {
      const post = postIn(item);
      if (known.has(importKey(post.id)) || known.has(localPostId(post.id)))
        settled.push({ type: "post", name: post.id, outcome: "present" });
      else wanted.push(post);
    } catch (error) {
      settled.push({ type: "post", name: text(item.id) ?? `Item ${index + 1}`, ...skipIfRefused(error) });
    }
  }
  // Oldest first, so that a reply finds its parent.
  wanted.sort((a, b) => Date.parse(a.published) - Date.parse(b.published));
  const rows = [
    ...wanted.map((source) => ({ type: "post" as const, name: source.id, source })),
    ...[...new Set(wanted.flatMap(filesOf))].map((name) => ({ type: "file" as const, name })),
    ...settled,
  ];
  await db.transaction((tx) =>
    addRows(
      tx,
      upload.uploadId,
      rows.map((row, position) => ({ ...row, position })),
    ),
  );
}

/** In the archive's own order, as a tar.gz allows no other. */
async function storeFiles(upload: Upload, pending: ImportRow[], sliceMs: number): Promise<void> {
  const wanted = new Map(pending.map((row) => [row.name, row]));
  let deadline: number | undefined;
  for await (const { path, size, read } of unpack(upload)) {
    const row = wanted.get(fileName(path));
    if (!row) continue;
    // The time taken to skip what is done does not count, or a long archive would stall.
    if (deadline !== undefined && Date.now() >= deadline) return;
    deadline ??= Date.now() + sliceMs;
    const store = async (): Promise<Result> => {
      if (size > limits.videoBytes) throw new Refusal(`It is above ${limits.videoBytes / 2 ** 20} MB.`);
      return { outcome: "added", attachment: await saveUpload(upload.ownerId, await read()) };
    };
    await settle(row, await store().catch(skipIfRefused));
    wanted.delete(row.name);
  }
  const rest = and(
    eq(importRows.importId, upload.uploadId),
    eq(importRows.type, "file"),
    isNull(importRows.outcome),
  );
  await db.update(importRows).set(skipped("The archive does not hold it.")).where(rest);
}

async function addPost(author: Actor, { importId, source }: ImportRow): Promise<Result> {
  const post = source as ArchivedPost;
  const files = await db
    .select()
    .from(importRows)
    .where(and(eq(importRows.importId, importId), inArray(importRows.name, filesOf(post))))
    .orderBy(importRows.position);
  const attach = (value: unknown): Attachment[] =>
    filesIn(value).flatMap(({ name, alt }) =>
      files.flatMap((file) => (file.name === name && file.attachment ? { ...file.attachment, alt } : [])),
    );
  const parentUri = idOf(post.inReplyTo);
  const [parent] = parentUri
    ? await db
        .select({ id: posts.id })
        .from(posts)
        .where(and(eq(posts.authorId, author.id), eq(posts.idempotencyKey, importKey(parentUri))))
    : [];
  const values = {
    ...toColumns(author, post),
    attachments: attach(post.attachment),
    cover: attach(post.image)[0],
    replyToId: parent?.id,
    replyToUri: parent ? null : parentUri,
  };
  const added = await db.transaction((tx) => insertPost(tx, values));
  const missing = files
    .filter((file) => file.note)
    .map((file) => `Imported without ${file.name}: ${file.note}`);
  return added ? { outcome: "added", note: missing.join(" ") || null } : { outcome: "present" };
}

/** Does one slice of the work, and returns whether the import is done. */
export async function importArchive(uploadId: string, author: Actor, sliceMs: number): Promise<boolean> {
  const upload = { ownerId: author.id, uploadId };
  const listed = (): Promise<number> => db.$count(importRows, eq(importRows.importId, uploadId));
  if ((await listed()) === 0) {
    await listRows(upload);
    return (await listed()) === 0;
  }
  const files = await pendingRows(uploadId, "file", importLimits.rows);
  if (files.length > 0) {
    await storeFiles(upload, files, sliceMs);
    return false;
  }
  const deadline = Date.now() + sliceMs;
  do {
    const rows = await pendingRows(uploadId, "post", 50);
    if (rows.length === 0) return true;
    for (const row of rows) await settle(row, await addPost(author, row));
  } while (Date.now() < deadline);
  return false;
}
