import { eq } from "drizzle-orm";
import { isLocal } from "@/lib/accounts/address";
import type { Actor } from "@/lib/db/schema/actors";
import { outgoing } from "@/lib/db/schema/federation";
import { notifications } from "@/lib/db/schema/social";
import { releaseUploads } from "@/lib/media/uploads";
import { enqueue, transaction } from "@/lib/queue";
import { lockPost, updatePost } from "./store";
import { type PostView, requireOwnPost } from "./view";

/** Empties a post and returns what it was. The row stays, to answer 410 and to keep its id from reuse. */
export async function deletePost(author: Actor, id: string): Promise<PostView> {
  const post = await requireOwnPost(author, id);
  await transaction(async (tx) => {
    if (!(await lockPost(tx, post.id))) return;
    await updatePost(tx, post.id, {
      deletedAt: new Date(),
      source: "",
      html: "",
      title: null,
      summary: null,
      warning: null,
      tags: [],
      attachments: [],
      cover: null,
      card: null,
      poll: null,
      details: {},
      pinnedAt: null,
    });
    await releaseUploads(tx, [...post.attachments, post.cover]);
    await tx.delete(notifications).where(eq(notifications.postId, post.id));
    if (!isLocal(author)) return;
    // This also stops the deliveries of it that are still being retried.
    await tx.delete(outgoing).where(eq(outgoing.postId, post.id));
    await enqueue(tx, "federate", { kind: "post-deleted", postId: post.id });
  });
  return post;
}
