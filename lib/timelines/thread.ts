import { and, asc, gt, inArray, isNotNull, isNull, ne, not, or, type SQL, sql } from "drizzle-orm";
import { limits } from "@/lib/config/site";
import { db } from "@/lib/db";
import { isId } from "@/lib/db/columns";
import { type Post, posts } from "@/lib/db/schema/posts";
import { type PostView, toViews } from "@/lib/posts/view";
import { notMutedBy, type Viewer, visibleTo } from "@/lib/posts/visibility";

export type Thread = {
  /** From the top of the conversation down to the parent. */
  ancestors: PostView[];
  /** In reading order. A direct reply has depth 1. `gapAt` is the depth of a missing post just before it. */
  replies: (PostView & { depth: number; gapAt?: number })[];
  /** The `after` of the next page of direct replies. */
  next?: string;
};

type Reply = { post: Post; readable: boolean };

const DIRECT_REPLIES = 50;

async function ancestorsOf(viewer: Viewer, post: Post): Promise<Post[]> {
  if (!post.replyToId) return [];
  const chain = sql`(with recursive up(id, depth) as (
    select ${post.replyToId}::uuid, 1
    union all select parent.reply_to_id, depth + 1 from up join ${posts} parent using (id) where depth < ${limits.threadDepth}
  ) select * from up) as chain`;
  const rows = await db
    .select({ post: posts })
    .from(posts)
    .innerJoin(chain, sql`chain.id = ${posts.id}`)
    .where(visibleTo(viewer))
    .orderBy(sql`chain.depth desc`);
  return rows.map((row) => row.post);
}

/** A hidden reply still shows to its writer, and to whoever hid it, who can bring it back. */
function notHiddenFrom(viewer: Viewer): SQL | undefined {
  const involved =
    viewer &&
    sql`${viewer.id} in (${posts.authorId},
    (select parent.author_id from ${posts} parent where parent.id = ${posts.replyToId}))`;
  return or(isNull(posts.hiddenAt), involved);
}

/** Also gives the replies that the viewer cannot read, if there are others below them. */
function repliesTo(viewer: Viewer, parents: Reply[], limit: number, where?: SQL): Promise<Reply[]> {
  const readable = sql<boolean>`(${and(visibleTo(viewer), notMutedBy(viewer))})`;
  const answered = sql`exists (select from ${posts} below where below.reply_to_id = ${posts.id})`;
  // What a community removed leaves a gap. What an author hid takes the replies to it along.
  const kept = or(notHiddenFrom(viewer), and(isNotNull(posts.removedAt), not(readable)));
  return db
    .select({ post: posts, readable })
    .from(posts)
    .where(
      and(
        inArray(
          posts.replyToId,
          parents.map(({ post }) => post.id),
        ),
        or(readable, answered),
        kept,
        where,
      ),
    )
    .orderBy(asc(posts.id))
    .limit(limit);
}

/** The conversation around a post, oldest first. What lies past the limits shows on a reply's own page. */
export async function getThread(
  viewer: Viewer,
  post: Post,
  after?: string,
  size = DIRECT_REPLIES,
): Promise<Thread> {
  const later = isId(after) ? gt(posts.id, after) : undefined;
  const direct = await repliesTo(viewer, [{ post, readable: true }], size + 1, later);
  let level = direct.slice(0, size);
  const next = direct.length > level.length ? level.at(-1)?.post.id : undefined;
  const rows = [...level];
  for (
    let depth = 2;
    depth <= limits.threadDepth && level.length > 0 && rows.length < limits.threadReplies;
    depth++
  ) {
    level = await repliesTo(viewer, level, limits.threadReplies - rows.length, ne(posts.id, post.id));
    rows.push(...level);
  }
  const views = await toViews(
    viewer,
    rows.flatMap((row) => (row.readable ? row.post : [])),
  );
  const children = Map.groupBy(
    rows.map((row) => row.post),
    (reply) => reply.replyToId,
  );
  const below = (parentId: string, depth: number): Thread["replies"] =>
    (children.get(parentId) ?? []).flatMap(({ id }) => {
      const view = views.find((reply) => reply.id === id);
      const rest = id === post.id ? [] : below(id, depth + 1);
      return view
        ? [{ ...view, depth }, ...rest]
        : rest.map((reply, index) => (index === 0 ? { ...reply, gapAt: depth } : reply));
    });
  return {
    ancestors: await toViews(viewer, await ancestorsOf(viewer, post)),
    replies: below(post.id, 1),
    next,
  };
}
