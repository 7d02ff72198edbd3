import { and, eq } from "drizzle-orm";
import { findActor } from "@/lib/accounts/find";
import { db } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { likes, posts } from "@/lib/db/schema/posts";
import { blocks, follows } from "@/lib/db/schema/social";
import { endFollow, unfollow } from "@/lib/follows/follow";
import { removeBlock } from "@/lib/moderation/blocks";
import { findPostByUri } from "@/lib/posts/find";
import { removeBoost, removeLike } from "@/lib/posts/reactions";
import { transaction } from "@/lib/queue";
import { dateOf, idOf, isType, type Json, list, nodes } from "../json";
import { type Incoming, localAccount, requireId } from "./activity";
import { entryOf, markUndone, stands } from "./ledger";

/** Takes back what the actor's activity with this id did, unless a newer one has taken its row. Returns whether it did. */
export async function revert(actor: Actor, uri: string): Promise<boolean> {
  if (await removeLike(actor, eq(likes.uri, uri))) return true;
  if (await removeBoost(actor, eq(posts.uri, uri))) return true;
  const thatFollow = and(eq(follows.followerId, actor.id), eq(follows.uri, uri));
  const followee = await findActor((await db.select().from(follows).where(thatFollow))[0]?.followeeId);
  if (followee) await transaction((tx) => endFollow(tx, actor, followee, actor, thatFollow));
  const unblocked = await db.delete(blocks).where(and(eq(blocks.actorId, actor.id), eq(blocks.uri, uri)));
  return Boolean(followee || unblocked.rowCount);
}

/** Lemmy and Misskey make up an id for the activity that they undo, so this goes by what it was about. */
async function revertByObject(actor: Actor, undone: Json): Promise<void> {
  if (isType(undone, "Follow")) await unfollow(actor, await localAccount(undone.object));
  if (isType(undone, "Block")) await removeBlock(actor, await localAccount(undone.object), "block");
  const post =
    isType(undone, "Like", "EmojiReact", "Announce") && (await findPostByUri(requireId(undone.object)));
  if (!post) return;
  if (isType(undone, "Announce")) await removeBoost(actor, eq(posts.boostOfId, post.id));
  else await removeLike(actor, eq(likes.postId, post.id));
}

export async function onUndo({ activity, actor }: Incoming): Promise<void> {
  const [first] = list(activity.object);
  const [uri, [undone], at] = [idOf(first), nodes(first), dateOf(activity.published)];
  if (!uri) return undone && revertByObject(actor, undone);
  const doneAt = (await entryOf(actor, uri))?.doneAt;
  if (at && doneAt && doneAt > at) return;
  if (!(await revert(actor, uri)) && undone) {
    // Read only now, since a new act may just have taken over from this one.
    const undoneAt = (await entryOf(actor, uri))?.undoneAt;
    // Misskey names one id in every unfollow between two accounts, so only its time tells a new one from a repeat.
    if (!undoneAt || (isType(undone, "Follow") && at && at > undoneAt)) await revertByObject(actor, undone);
  }
  // Noted last, so that a job that dies half way is not taken for a repeat. The act may have run meanwhile.
  if (!stands(await markUndone(actor, uri, at))) await revert(actor, uri);
}
