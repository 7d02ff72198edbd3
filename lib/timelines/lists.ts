import { and, desc, eq, isNotNull, isNull, ne, or, type SQL, sql } from "drizzle-orm";
import { limits } from "@/lib/config/site";
import { normalizeTag } from "@/lib/content/hashtags";
import { db } from "@/lib/db";
import { type Cursor, olderThan, type Page, rowLimit, toPage } from "@/lib/db/paging";
import type { Actor } from "@/lib/db/schema/actors";
import { posts, postTags } from "@/lib/db/schema/posts";
import { follows } from "@/lib/db/schema/social";
import { type PostView, toViews } from "@/lib/posts/view";
import { notMutedBy, type Viewer, visibleTo } from "@/lib/posts/visibility";

const newest = (viewer: Viewer, where: SQL | undefined, cursor: Cursor, order: SQL[] = []) =>
  db
    .select()
    .from(posts)
    .where(and(where, visibleTo(viewer), olderThan(posts.id, cursor)))
    .orderBy(...order, desc(posts.id))
    .limit(rowLimit(cursor));

/**
 * With a plain `=`, Postgres may walk everyone's posts by id until it meets this author's, which is slow for
 * one who has been quiet. Only the author's index gives this order.
 */
const newestBy = (viewer: Viewer, authorId: SQL | string, where: SQL | undefined, cursor: Cursor) =>
  newest(viewer, and(sql`${posts.authorId} = any(array[${authorId}::uuid])`, where), cursor, [
    desc(posts.authorId),
  ]);

// Literals, so that Postgres can match the partial indexes.
const TABS = {
  posts: undefined,
  articles: sql`${posts.type} = 'Article'`,
  media: sql`${posts.attachments} <> '[]'`,
};

export type ProfileTab = keyof typeof TABS;

export async function profilePosts(
  viewer: Viewer,
  author: Actor,
  tab: ProfileTab = "posts",
  cursor: Cursor = {},
): Promise<Page<PostView>> {
  return toPage(await newestBy(viewer, author.id, TABS[tab], cursor), cursor, (rows) =>
    toViews(viewer, rows),
  );
}

export async function pinnedPosts(viewer: Viewer, author: Actor): Promise<PostView[]> {
  const rows = await db
    .select()
    .from(posts)
    .where(and(eq(posts.authorId, author.id), isNotNull(posts.pinnedAt), visibleTo(viewer)))
    .orderBy(desc(posts.pinnedAt))
    .limit(limits.pinnedPosts);
  return toViews(viewer, rows);
}

/** The public posts of this site's accounts, without boosts and replies. */
export async function localTimeline(viewer: Viewer, cursor: Cursor = {}): Promise<Page<PostView>> {
  const own = and(
    isNull(posts.uri),
    eq(posts.visibility, "public"),
    ne(posts.type, "Boost"),
    isNull(posts.replyToId),
  );
  return toPage(await newest(viewer, and(own, notMutedBy(viewer)), cursor), cursor, (rows) =>
    toViews(viewer, rows),
  );
}

export async function tagTimeline(viewer: Viewer, tag: string, cursor: Cursor = {}): Promise<Page<PostView>> {
  const rows = await db
    .select({ post: posts })
    .from(postTags)
    .innerJoin(posts, eq(posts.id, postTags.postId))
    .where(
      and(
        eq(postTags.tag, normalizeTag(tag) ?? ""),
        visibleTo(viewer),
        notMutedBy(viewer),
        olderThan(postTags.postId, cursor),
      ),
    )
    .orderBy(desc(postTags.postId))
    .limit(rowLimit(cursor));
  return toPage(
    rows.map(({ post }) => post),
    cursor,
    (page) => toViews(viewer, page),
  );
}

/**
 * Merged when read, from the newest posts of each followed account. The cost depends on how many accounts
 * the viewer follows, not on how many posts there are, and a follow or unfollow shows at once.
 */
export async function homeTimeline(viewer: Actor, cursor: Cursor = {}): Promise<Page<PostView>> {
  const authors = sql`(select ${follows.followeeId} as id from ${follows}
    where ${follows.followerId} = ${viewer.id} and ${follows.accepted} union select ${viewer.id}::uuid) as authors`;
  const boostedAuthor = sql`(select author_id from ${posts} boosted where boosted.id = ${posts.boostOfId})`;
  const wanted = or(isNull(posts.boostOfId), notMutedBy(viewer, boostedAuthor));
  const latest = newestBy(viewer, sql`authors.id`, wanted, cursor).as("latest");
  const rows = await db.transaction(async (tx) => {
    // From about 100 follows on, Postgres would spend longer compiling this query than running it.
    await tx.execute(sql`set local jit = off`);
    return tx
      .select()
      .from(authors)
      .crossJoinLateral(latest)
      .where(notMutedBy(viewer, sql`authors.id`))
      .orderBy(desc(latest.id))
      .limit(rowLimit(cursor));
  });
  return toPage(
    rows.map((row) => row.latest),
    cursor,
    (page) => toViews(viewer, page),
  );
}
