import { and, asc, gt, inArray, isNull, or, type SQL, sql } from "drizzle-orm";
import { limits } from "@/lib/config/site";
import { db } from "@/lib/db";
import { isId } from "@/lib/db/columns";
import { type Post, posts } from "@/lib/db/schema/posts";
import { type PostView, toViews } from "@/lib/posts/view";
import { notMutedBy, type Viewer, visibleTo } from "@/lib/posts/visibility";

export type Thread = {
  /** From the top of the conversation down to the parent. */
  ancestors: PostView[];
  /** In reading order. A direct reply has depth 1. */
  replies: (PostView & { depth: number })[];
  /** The `after` of the next page of direct replies. */
  next?: string;
};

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

function repliesTo(viewer: Viewer, parents: Post[], limit: number, where?: SQL): Promise<Post[]> {
  const ids = parents.map(({ id }) => id);
  return db
    .select()
    .from(posts)
    .where(
      and(inArray(posts.replyToId, ids), visibleTo(viewer), notMutedBy(viewer), notHiddenFrom(viewer), where),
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
  const direct = await repliesTo(viewer, [post], size + 1, isId(after) ? gt(posts.id, after) : undefined);
  let level = direct.slice(0, size);
  const next = direct.length > level.length ? level.at(-1)?.id : undefined;
  const rows = [...level];
  for (
    let depth = 2;
    depth <= limits.threadDepth && level.length > 0 && rows.length < limits.threadReplies;
    depth++
  ) {
    level = await repliesTo(
      viewer,
      level,
      limits.threadReplies - rows.length,
      sql`${posts.id} <> ${post.id}`,
    );
    rows.push(...level);
  }
  const children = Map.groupBy(await toViews(viewer, rows), (reply) => reply.replyToId);
  const below = (id: string, depth: number): Thread["replies"] =>
    (children.get(id) ?? []).flatMap((reply) => [
      { ...reply, depth },
      ...(reply.id === post.id ? [] : below(reply.id, depth + 1)),
    ]);
  return {
    ancestors: await toViews(viewer, await ancestorsOf(viewer, post)),
    replies: below(post.id, 1),
    next,
  };
}
