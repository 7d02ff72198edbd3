import { and, eq, inArray, lt, sql } from "drizzle-orm";
import { z } from "zod";
import { parseOrRefuse, Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { type Db, db } from "@/lib/db";
import { isId, newId } from "@/lib/db/columns";
import { actors } from "@/lib/db/schema/actors";
import { customEmojis, media } from "@/lib/db/schema/media";
import { type Attachment, posts } from "@/lib/db/schema/posts";
import { uploadParts } from "@/lib/db/schema/uploads";
import { typedText } from "@/lib/db/text";
import { KEY_PATTERN, kindOf, mediaTypeOf } from "./formats";
import { prepareFile } from "./prepare";
import { storePreview } from "./previews";
import { storage, storeFile } from "./storage";

/** How long a file that nothing uses is kept, for a draft that may. */
const UNUSED_DAYS = 7;

const checkAlt = (alt: string): string =>
  parseOrRefuse(z.object({ alt: typedText(limits.altLength) }), { alt }).alt;

/** A video gets `poster` as its picture, or else a plain one. */
export async function saveUpload(
  ownerId: string,
  bytes: Uint8Array,
  options: { alt?: string; use?: "attachment" | "avatar" | "banner"; poster?: Uint8Array } = {},
): Promise<Attachment> {
  const alt = checkAlt(options.alt ?? "");
  const { use = "attachment" } = options;
  const file = await prepareFile(bytes, use);
  const { key: previewKey, ...preview } =
    use === "attachment" ? await storePreview(file, options.poster) : {};
  const { key, url } = await storeFile(file);
  const { width, height } = file;
  const attachment = {
    id: newId(),
    kind: kindOf(key),
    url,
    mediaType: mediaTypeOf(key),
    alt,
    width,
    height,
    ...preview,
  };
  // A preview has a row of its own, so that clean-up and backups know of it.
  const rows = [{ id: attachment.id, key }, ...(previewKey ? [{ key: previewKey }] : [])];
  await db.insert(media).values(rows.map((row) => ({ ...row, ownerId, attachment })));
  return attachment;
}

/** The owner's uploads, in the order asked for. An `alt` that is given replaces the stored one in the result. */
export async function ownAttachments(
  ownerId: string,
  wanted: { id: string; alt?: string }[],
): Promise<Attachment[]> {
  if (wanted.length === 0) return [];
  const ids = wanted.map(({ id }) => id).filter(isId);
  const rows = await db
    .select()
    .from(media)
    .where(and(eq(media.ownerId, ownerId), inArray(media.id, ids)));
  return wanted.map(({ id, alt }) => {
    const attachment = rows.find((row) => row.id === id)?.attachment;
    if (!attachment) throw new Refusal("An attachment was not found among your uploads. Upload it again.");
    return { ...attachment, alt: checkAlt(alt ?? attachment.alt) };
  });
}

export async function describeUpload(ownerId: string, id: string, alt?: string): Promise<Attachment> {
  const [attachment] = (await ownAttachments(ownerId, [{ id, alt }])) as [Attachment];
  await db.update(media).set({ attachment }).where(eq(media.id, id));
  return attachment;
}

/** Lets the next clean-up take these files, unless something else uses them. */
export async function releaseUploads(tx: Db, attachments: (Attachment | null)[]): Promise<void> {
  const keys = JSON.stringify(attachments).match(new RegExp(KEY_PATTERN, "g"));
  const owners = tx
    .select({ id: media.ownerId })
    .from(media)
    .where(inArray(media.id, attachments.map((one) => one?.id).filter(isId)));
  if (keys)
    await tx
      .update(media)
      .set({ createdAt: new Date(0) })
      .where(and(inArray(media.ownerId, owners), inArray(media.key, keys)));
}

/** Removes the files of deleted accounts, and old or released ones that no post or profile shows. */
export async function pruneUploads(): Promise<void> {
  const cutoff = new Date(Date.now() - UNUSED_DAYS * 86_400_000);
  await db.delete(uploadParts).where(lt(uploadParts.createdAt, cutoff));
  const { rows } = await db.execute<{ id: string; key: string }>(sql`
    with shown as materialized (
      select (regexp_matches(addresses, ${KEY_PATTERN}, 'g'))[1] as key from (
        select concat(attachments, cover, html) as addresses from ${posts}
        where uri is null and deleted_at is null
          and (attachments <> '[]' or cover is not null or html like '%<img %')
        union all
        select concat(avatar_url, banner_url, bio_html) from ${actors} where host is null
      ) as local
    )
    select id, key from ${media} as file
    where created_at < ${cutoff} and not exists (select from shown where shown.key = file.key)
    union
    select file.id, key from ${media} as file join ${actors} as owner on owner.id = owner_id
    where owner.deleted_at is not null
    limit 1000`);
  for (const { id, key } of rows) {
    await storage().remove(key);
    await db.delete(media).where(eq(media.id, id));
  }
}

/** The key of every stored file. */
export async function storedKeys(): Promise<string[]> {
  const emojiKeys = db
    .select({ key: sql<string>`substring(${customEmojis.url} from ${KEY_PATTERN})` })
    .from(customEmojis);
  return (await db.select({ key: media.key }).from(media).unionAll(emojiKeys)).map(({ key }) => key);
}
