import { and, eq } from "drizzle-orm";
import { Refusal } from "@/lib/config/refusal";
import { db } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { outgoing } from "@/lib/db/schema/federation";
import { type Post, posts } from "@/lib/db/schema/posts";
import { updatePost } from "@/lib/posts/store";
import { requirePost } from "@/lib/posts/view";

/** Hides a reply, and the replies to it, from the thread under the actor's own post on this site. */
export async function setReplyHidden(actor: Actor, replyId: string, hidden: boolean): Promise<void> {
  const reply = await requirePost(actor, replyId);
  if (reply.replyToAuthor?.id !== actor.id)
    throw new Refusal("You can hide only replies to your own posts.", 403);
  await updatePost(db, reply.id, { hiddenAt: hidden ? new Date() : null });
  // It may still be on its way to the actor's followers.
  if (hidden && reply.uri) await db.delete(outgoing).where(eq(outgoing.postId, reply.id));
}

/** A community removes or restores a post. A local one leaves the community, and stays on its author's profile. */
export async function setRemoved({ id, groupId }: Post, removed: boolean): Promise<void> {
  const at = removed ? new Date() : null;
  await db.transaction(async (tx) => {
    await updatePost(tx, id, { removedAt: at, hiddenAt: at });
    // The community's boost is only marked, so that an Undo brings it back.
    await tx
      .update(posts)
      .set({ deletedAt: at })
      .where(and(eq(posts.boostOfId, id), eq(posts.authorId, groupId ?? id)));
  });
}
