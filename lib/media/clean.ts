import { and, eq, sql } from "drizzle-orm";
import { isRefusal } from "@/lib/config/refusal";
import { db } from "@/lib/db";
import { media } from "@/lib/db/schema/media";
import { type Attachment, posts } from "@/lib/db/schema/posts";
import { prepareFile } from "./prepare";
import { storePreview } from "./previews";
import { storage } from "./storage";

type Stored = typeof media.$inferSelect;

/** Posts hold copies of their attachments, each with a description of its own. */
async function amend(
  { id, ownerId, attachment }: Stored,
  news: Partial<Attachment>,
  key?: string,
): Promise<void> {
  const amended = { ...attachment, ...news };
  const attachments = sql`(
    select jsonb_agg(case when one->>'id' = ${id} then one || ${JSON.stringify(news)}::jsonb else one end order by place)
    from jsonb_array_elements(${posts.attachments}) with ordinality as list(one, place))`;
  await db.transaction(async (tx) => {
    if (key) await tx.insert(media).values({ key, ownerId, attachment: amended });
    await tx.update(media).set({ attachment: amended }).where(eq(media.id, id));
    await tx
      .update(posts)
      .set({ attachments })
      .where(
        and(eq(posts.authorId, ownerId), sql`${posts.attachments} @> ${JSON.stringify([{ id }])}::jsonb`),
      );
  });
}

async function clean(stored: Stored, bytes: Buffer): Promise<void> {
  const file = await prepareFile(bytes, "attachment");
  if (!bytes.equals(file.bytes)) await storage().put(stored.key, file.bytes);
  if (stored.attachment.kind !== "video" || stored.attachment.previewUrl) return;
  const { key, ...preview } = await storePreview(file);
  await amend(stored, { ...preview, width: file.width, height: file.height }, key);
}

/** Cleans stored video and audio as a new upload is, at the same addresses. Returns what it could not clean. */
export async function cleanStoredMedia(): Promise<{ cleaned: number; failures: string[] }> {
  const recordings = await db
    .select()
    .from(media)
    .where(
      sql`${media.attachment}->>'kind' in ('video', 'audio') and ${media.attachment}->>'id' = ${media.id}::text`,
    );
  const failures: string[] = [];
  for (const stored of recordings) {
    const response = await storage().get(stored.key);
    try {
      if (response.ok) await clean(stored, Buffer.from(await response.arrayBuffer()));
      else failures.push(`${stored.attachment.url}: Storage answered ${response.status}.`);
    } catch (error) {
      if (!isRefusal(error)) throw error;
      failures.push(`${stored.attachment.url}: ${error.message}`);
    }
  }
  return { cleaned: recordings.length - failures.length, failures };
}
