import { and, asc, eq, gt, isNull, type SQL, type SQLWrapper, sql } from "drizzle-orm";
import { active } from "@/lib/accounts/find";
import { limits } from "@/lib/config/site";
import { db } from "@/lib/db";
import type { Page } from "@/lib/db/paging";
import { actors } from "@/lib/db/schema/actors";
import { likes, type Post, posts } from "@/lib/db/schema/posts";
import { blocks } from "@/lib/db/schema/social";
import type { AuthoredPost } from "./find";
import { visibleTo } from "./visibility";

// What we tell other servers of the responses to a post.

/** Neither suspended, nor blocked by the post's author. */
const welcome = (post: Post, actorId: SQLWrapper): SQL =>
  sql`(select ${active} from ${actors} where ${actors.id} = ${actorId}) and ${actorId} <> all(array(
    select target_id from ${blocks} where kind = 'block' and actor_id = ${post.authorId}))`;

/** Oldest first. `next` is the `after` of the following page. */
export async function publicReplies(post: Post, after?: string): Promise<Page<AuthoredPost>> {
  const shown = and(visibleTo(undefined), isNull(posts.hiddenAt), welcome(post, posts.authorId));
  const rows = await db
    .select()
    .from(posts)
    .innerJoin(actors, eq(actors.id, posts.authorId))
    .where(and(eq(posts.replyToId, post.id), shown, after ? gt(posts.id, after) : undefined))
    .orderBy(asc(posts.id))
    .limit(limits.repliesPageSize + 1);
  const items = rows.slice(0, limits.repliesPageSize).map((row) => ({ ...row.posts, author: row.actors }));
  return { items, next: rows.length > items.length ? items.at(-1)?.id : undefined };
}

export async function publicTotals(post: Post): Promise<{ likes: number; boosts: number }> {
  return {
    likes:
      post.likesCount &&
      (await db.$count(likes, and(eq(likes.postId, post.id), welcome(post, likes.actorId)))),
    boosts:
      post.boostsCount &&
      (await db.$count(posts, and(eq(posts.boostOfId, post.id), welcome(post, posts.authorId)))),
  };
}
