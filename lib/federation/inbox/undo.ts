import { and, eq } from "drizzle-orm";
import { findActor } from "@/lib/accounts/find";
import { db } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { withdrawn } from "@/lib/db/schema/federation";
import { likes, posts } from "@/lib/db/schema/posts";
import { blocks, follows } from "@/lib/db/schema/social";
import { unfollow } from "@/lib/follows/follow";
import { removeBlock } from "@/lib/moderation/blocks";
import { unboost, unlike } from "@/lib/posts/reactions";
import { idOf, isType, nodes } from "../json";
import { type Incoming, knownPost, localAccount } from "./activity";

/** Remembers that an activity no longer counts. Returns false if that was known. */
export async function withdraw(actor: Actor, uri: string): Promise<boolean> {
  return (
    (await db.insert(withdrawn).values({ actorId: actor.id, uri }).onConflictDoNothing().returning()).length >
    0
  );
}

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

export async function onUndo({ activity, actor }: Incoming): Promise<void> {
  const [uri, [undone]] = [idOf(activity.object), nodes(activity.object)];
  const isNew = !uri || (await withdraw(actor, uri));
  if ((uri && (await revert(actor, uri))) || !isNew || !undone) return;
  // Lemmy and Misskey make up a new id for the activity that they undo, so go by what it was about.
  if (isType(undone, "Follow")) await unfollow(actor, await localAccount(undone.object));
  if (isType(undone, "Block")) await removeBlock(actor, await localAccount(undone.object), "block");
  if (isType(undone, "Like", "EmojiReact")) await unlike(actor, (await knownPost(undone.object)).id);
  if (isType(undone, "Announce")) await unboost(actor, (await knownPost(undone.object)).id);
}
