import { and, eq } from "drizzle-orm";
import { db } from "@/lib/db";
import { type Cursor, inPage, type Page, pageOrder, rowLimit, toPage } from "@/lib/db/paging";
import type { Actor } from "@/lib/db/schema/actors";
import { bookmarks } from "@/lib/db/schema/bookmarks";
import { type likes, posts } from "@/lib/db/schema/posts";
import { type PostView, requirePost, toViews } from "./view";
import { visibleTo } from "./visibility";

export async function setBookmarked(actor: Actor, id: string, bookmarked: boolean): Promise<void> {
  const { id: postId } = await requirePost(actor, id);
  if (bookmarked) await db.insert(bookmarks).values({ postId, actorId: actor.id }).onConflictDoNothing();
  else await db.delete(bookmarks).where(and(eq(bookmarks.postId, postId), eq(bookmarks.actorId, actor.id)));
}

/** The posts that an account bookmarked or liked, the last one first. */
export async function listMarked(
  marks: typeof bookmarks | typeof likes,
  actor: Actor,
  cursor: Cursor,
): Promise<Page<PostView>> {
  const rows = await db
    .select({ id: marks.id, post: posts })
    .from(marks)
    .innerJoin(posts, eq(posts.id, marks.postId))
    .where(and(eq(marks.actorId, actor.id), visibleTo(actor), inPage(marks.id, cursor)))
    .orderBy(pageOrder(marks.id, cursor))
    .limit(rowLimit(cursor));
  return toPage(rows, cursor, (page) =>
    toViews(
      actor,
      page.map(({ post }) => post),
    ),
  );
}

export const listBookmarks = (actor: Actor, cursor: Cursor = {}): Promise<Page<PostView>> =>
  listMarked(bookmarks, actor, cursor);
