import { eq } from "drizzle-orm";
import { Refusal } from "@/lib/config/refusal";
import type { Actor } from "@/lib/db/schema/actors";
import { outgoing } from "@/lib/db/schema/federation";
import { emptied, type Post } from "@/lib/db/schema/posts";
import { notifications } from "@/lib/db/schema/social";
import { releaseUploads } from "@/lib/media/uploads";
import { transaction } from "@/lib/queue";
import { federateInTurn } from "@/lib/queue/turns";
import { lockPost, updatePost } from "./store";
import { type PostView, requireOwnPost } from "./view";

async function erase(post: Post): Promise<void> {
  await transaction(async (tx) => {
    if (!(await lockPost(tx, post.id))) return;
    await updatePost(tx, post.id, emptied());
    await releaseUploads(tx, [...post.attachments, post.cover]);
    await tx.delete(notifications).where(eq(notifications.postId, post.id));
    // This also stops the deliveries of it that are still being retried.
    await tx.delete(outgoing).where(eq(outgoing.postId, post.id));
    if (!post.uri) await federateInTurn(tx, { kind: "post-deleted", postId: post.id });
  });
}

/** Empties a post and returns what it was. The row stays, to answer 410 and to keep its id from reuse. */
export async function deletePost(author: Actor, id: string): Promise<PostView> {
  const post = await requireOwnPost(author, id);
  await erase(post);
  return post;
}

/** For a remote post, which goes even while it is not shown: its author may be suspended. */
export async function deleteRemotePost(author: Actor, post: Post): Promise<void> {
  if (post.authorId !== author.id) throw new Refusal("Only its author can delete a post.", 403);
  await erase(post);
}
