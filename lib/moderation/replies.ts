import { Refusal } from "@/lib/config/refusal";
import { db } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { updatePost } from "@/lib/posts/store";
import { requirePost } from "@/lib/posts/view";

/** Hides a reply, and the replies to it, from the thread under the actor's own post on this site. */
export async function setReplyHidden(actor: Actor, replyId: string, hidden: boolean): Promise<void> {
  const reply = await requirePost(actor, replyId);
  if (reply.replyToAuthor?.id !== actor.id)
    throw new Refusal("You can hide only replies to your own posts.", 403);
  await updatePost(db, reply.id, { hiddenAt: hidden ? new Date() : null });
}
