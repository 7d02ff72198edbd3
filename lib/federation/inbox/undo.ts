import { and, eq } from "drizzle-orm";
import { findActor } from "@/lib/accounts/find";
import { db } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { likes, posts } from "@/lib/db/schema/posts";
import { blocks, follows } from "@/lib/db/schema/social";
import { unfollow } from "@/lib/follows/follow";
import { removeBlock } from "@/lib/moderation/blocks";
import { findPostByUri } from "@/lib/posts/find";
import { unboost, unlike } from "@/lib/posts/reactions";
import { dateOf, idOf, isType, type Json, list, nodes } from "../json";
import { type Incoming, localAccount, requireId } from "./activity";
import { entryOf, markUndone, stands } from "./ledger";

/** Takes back whatever the actor's activity with this id did. Returns whether there was anything. */
export async function revert(actor: Actor, uri: string): Promise<boolean> {
  const [followed] = await db
    .select()
    .from(follows)
    .where(and(eq(follows.followerId, actor.id), eq(follows.uri, uri)));
  const followee = await findActor(followed?.followeeId);
  if (followee) await unfollow(actor, followee);
  const [liked] = await db
    .select()
    .from(likes)
    .where(and(eq(likes.actorId, actor.id), eq(likes.uri, uri)));
  if (liked) await unlike(actor, liked.postId);
  const [boosted] = await db
    .select()
    .from(posts)
    .where(and(eq(posts.authorId, actor.id), eq(posts.uri, uri)));
  if (boosted?.boostOfId) await unboost(actor, boosted.boostOfId);
  const unblocked = await db
    .delete(blocks)
    .where(and(eq(blocks.actorId, actor.id), eq(blocks.uri, uri)))
    .returning();
  return Boolean(followee || liked || boosted || unblocked.length);
}

/** Lemmy and Misskey make up an id for the activity that they undo, so this goes by what it was about. */
async function revertByObject(actor: Actor, undone: Json): Promise<void> {
  if (isType(undone, "Follow")) await unfollow(actor, await localAccount(undone.object));
  if (isType(undone, "Block")) await removeBlock(actor, await localAccount(undone.object), "block");
  const post =
    isType(undone, "Like", "EmojiReact", "Announce") && (await findPostByUri(requireId(undone.object)));
  if (post) await (isType(undone, "Announce") ? unboost : unlike)(actor, post.id);
}

export async function onUndo({ activity, actor }: Incoming): Promise<void> {
  const [first] = list(activity.object);
  const [uri, [undone], at] = [idOf(first), nodes(first), dateOf(activity.published)];
  if (!uri) return undone && revertByObject(actor, undone);
  const entry = await entryOf(actor, uri);
  if (at && entry?.doneAt && entry.doneAt > at) return;
  // Misskey names one id in every Undo between two accounts, so only its time tells a new one from a repeat.
  const isNew = !entry?.undoneAt || (at && at > entry.undoneAt);
  if (!(await revert(actor, uri)) && isNew && undone) await revertByObject(actor, undone);
  // Noted last, so that a job that dies half way is not taken for a repeat. The act may have run meanwhile.
  if (!stands(await markUndone(actor, uri, at))) await revert(actor, uri);
}
