import { and, desc, eq, isNotNull, isNull, ne, or, type SQL, sql } from "drizzle-orm";
import { limits } from "@/lib/config/site";
import { normalizeTag } from "@/lib/content/hashtags";
import { db } from "@/lib/db";
import { type Cursor, inPage, type Page, pageOrder, rowLimit, toPage } from "@/lib/db/paging";
import type { Actor } from "@/lib/db/schema/actors";
import { posts, postTags } from "@/lib/db/schema/posts";
import { follows } from "@/lib/db/schema/social";
import { type PostView, toViews } from "@/lib/posts/view";
import { notMutedBy, type Viewer, visibleTo } from "@/lib/posts/visibility";

// Every condition is in the query, a caller's `where` too: apps take a short page for the end of a list.

/** True of any post but a boost, and of a boost if `where` is true of what it boosts. */
const ifBoost = (where: SQL | undefined): SQL | undefined =>
  or(
    isNull(posts.boostOfId),
    // The middle query renames the id, since `posts` means the boosted post in the innermost.
    sql`(select (select ${where} from ${posts} where ${posts.id} = boosted) from (select ${posts.boostOfId} as boosted) as boost)`,
  );

const newest = (viewer: Viewer, where: SQL | undefined, cursor: Cursor, order: SQL[] = []) =>
  db
    .select()
    .from(posts)
    .where(and(where, visibleTo(viewer), inPage(posts.id, cursor)))
    .orderBy(...order, pageOrder(posts.id, cursor))
    .limit(rowLimit(cursor));

/**
 * With a plain `=`, Postgres may walk everyone's posts by id until it meets this author's, which is slow for
 * one who has been quiet. Only the author's index gives this order.
 */
const newestBy = (viewer: Viewer, authorId: SQL | string, where: SQL | undefined, cursor: Cursor) =>
  newest(viewer, and(sql`${posts.authorId} = any(array[${authorId}::uuid])`, where), cursor, [
    pageOrder(posts.authorId, cursor),
  ]);

/** Public posts, without boosts and replies. */
const headlines = and(
  eq(posts.visibility, "public"),
  ne(posts.type, "Boost"),
  isNull(posts.replyToId),
  isNull(posts.replyToUri),
);

export const hasMedia: SQL = sql`${posts.attachments} <> '[]'`;

// Literals, so that Postgres can match the partial indexes.
const TABS = {
  posts: undefined,
  articles: sql`${posts.type} = 'Article'`,
  media: hasMedia,
  feed: headlines,
};

export type ProfileTab = keyof typeof TABS;

export async function profilePosts(
  viewer: Viewer,
  author: Actor,
  tab: ProfileTab = "posts",
  cursor: Cursor = {},
  where?: SQL,
): Promise<Page<PostView>> {
  const wanted = and(TABS[tab], where, ifBoost(visibleTo(viewer)));
  return toPage(await newestBy(viewer, author.id, wanted, cursor), cursor, (rows) => toViews(viewer, rows));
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

/** Anyone's posts that meet `where`, which should leave out boosts and be one that an index can answer. */
export async function postsWhere(
  viewer: Viewer,
  where: SQL | undefined,
  cursor: Cursor,
): Promise<Page<PostView>> {
  return toPage(await newest(viewer, and(where, notMutedBy(viewer)), cursor), cursor, (rows) =>
    toViews(viewer, rows),
  );
}

/** The public posts of this site's accounts, without boosts and replies. */
export const localTimeline = (viewer: Viewer, cursor: Cursor = {}, where?: SQL): Promise<Page<PostView>> =>
  postsWhere(viewer, and(isNull(posts.uri), headlines, where), cursor);

export async function tagTimeline(
  viewer: Viewer,
  tag: string,
  cursor: Cursor = {},
  where?: SQL,
): Promise<Page<PostView>> {
  const rows = await db
    .select({ post: posts })
    .from(postTags)
    .innerJoin(posts, eq(posts.id, postTags.postId))
    .where(
      and(
        eq(postTags.tag, normalizeTag(tag) ?? ""),
        visibleTo(viewer),
        notMutedBy(viewer),
        inPage(postTags.postId, cursor),
        where,
      ),
    )
    .orderBy(pageOrder(postTags.postId, cursor))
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
 * `only.authors` is a condition on `authors.id`, so that an account left out costs nothing.
 */
export async function homeTimeline(
  viewer: Actor,
  cursor: Cursor = {},
  only: { authors?: SQL; posts?: SQL } = {},
): Promise<Page<PostView>> {
  const authors = sql`(select ${follows.followeeId} as id from ${follows}
    where ${follows.followerId} = ${viewer.id} and ${follows.accepted} union select ${viewer.id}::uuid) as authors`;
  const wanted = and(only.posts, ifBoost(and(visibleTo(viewer), notMutedBy(viewer))));
  const latest = newestBy(viewer, sql`authors.id`, wanted, cursor).as("latest");
  const rows = await db.transaction(async (tx) => {
    // From about 100 follows on, Postgres would spend longer compiling this query than running it.
    await tx.execute(sql`set local jit = off`);
    return tx
      .select()
      .from(authors)
      .crossJoinLateral(latest)
      .where(and(notMutedBy(viewer, sql`authors.id`), only.authors))
      .orderBy(pageOrder(latest.id, cursor))
      .limit(rowLimit(cursor));
  });
  return toPage(
    rows.map((row) => row.latest),
    cursor,
    (page) => toViews(viewer, page),
  );
}
