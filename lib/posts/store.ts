import { eq } from "drizzle-orm";
import type { Db } from "@/lib/db";
import { type Post, posts, postTags } from "@/lib/db/schema/posts";
import { notify } from "@/lib/notifications/notify";
import { isShareable } from "./visibility";

export type NewPost = typeof posts.$inferInsert;

async function indexTags(tx: Db, { id, tags, visibility }: Post): Promise<void> {
  if (visibility !== "public" || tags.length === 0) return;
  await tx
    .insert(postTags)
    .values(tags.map((tag) => ({ tag, postId: id })))
    .onConflictDoNothing();
}

/** Stores a post, local or remote, and tells nobody. Returns nothing if it is there already. */
export async function insertPost(tx: Db, values: NewPost): Promise<Post | undefined> {
  const [post] = await tx.insert(posts).values(values).onConflictDoNothing().returning();
  if (post) await indexTags(tx, post);
  return post;
}

export async function updatePost(tx: Db, id: string, change: Partial<NewPost>): Promise<void> {
  const [post] = await tx.update(posts).set(change).where(eq(posts.id, id)).returning();
  if (!post || !change.tags) return;
  await tx.delete(postTags).where(eq(postTags.postId, id));
  await indexTags(tx, post);
}

/** Holds a live post against other changes until the transaction ends. */
export async function lockPost(tx: Db, id: string): Promise<Post | undefined> {
  const [post] = await tx.select().from(posts).where(eq(posts.id, id)).for("no key update");
  return post?.deletedAt ? undefined : post;
}

/** Tells each local account that a new post concerns, once. */
export async function notifyOfPost(tx: Db, post: Post, parent?: Post, quoted?: Post): Promise<void> {
  const event = { actorId: post.authorId, postId: post.id };
  const canRead = (other?: Post): string[] =>
    other && (isShareable(post) || post.mentionIds.includes(other.authorId)) ? [other.authorId] : [];
  const replied = canRead(parent);
  const quotedIds = canRead(post.quoteState === "accepted" ? quoted : undefined).filter(
    (id) => !replied.includes(id),
  );
  const mentioned = post.mentionIds.filter((id) => !replied.includes(id) && !quotedIds.includes(id));
  await notify(tx, replied, { ...event, type: "reply" });
  await notify(tx, quotedIds, { ...event, type: "quote" });
  await notify(tx, mentioned, { ...event, type: "mention" });
}
