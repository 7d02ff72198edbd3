import { and, eq, isNotNull, type SQL } from "drizzle-orm";
import { db } from "@/lib/db";
import { isId } from "@/lib/db/columns";
import { type Actor, actors } from "@/lib/db/schema/actors";
import { type Post, posts } from "@/lib/db/schema/posts";
import { localPostId } from "./address";
import { addressedTo, type Viewer } from "./visibility";

// These ignore visibility and return deleted posts too. To show a post, use `view.ts`.

export type AuthoredPost = Post & { author: Actor };

async function findOne(where: SQL): Promise<AuthoredPost | undefined> {
  const [row] = await db.select().from(posts).innerJoin(actors, eq(actors.id, posts.authorId)).where(where);
  return row && { ...row.posts, author: row.actors };
}

export async function findPost(id: string | null | undefined): Promise<AuthoredPost | undefined> {
  return isId(id) ? findOne(eq(posts.id, id)) : undefined;
}

/** Never a boost: that is a row of `posts` too, but its id names an activity. */
export async function findPostByUri(uri: string): Promise<AuthoredPost | undefined> {
  const id = localPostId(uri);
  const post = await (id ? findPost(id) : findOne(eq(posts.uri, uri)));
  return post?.boostOfId ? undefined : post;
}

/** Whether to answer 410 instead of 404. Only those who could read a post learn that it existed. */
export async function wasDeleted(viewer: Viewer, author: Actor, id: string): Promise<boolean> {
  return (
    isId(id) &&
    (await db.$count(
      posts,
      and(eq(posts.id, id), eq(posts.authorId, author.id), isNotNull(posts.deletedAt), addressedTo(viewer)),
    )) > 0
  );
}
