import { and, eq, type SQL, sql } from "drizzle-orm";
import { isActive, isLocal } from "@/lib/accounts/address";
import { latestOf } from "@/lib/accounts/find";
import { Refusal } from "@/lib/config/refusal";
import type { Db } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { type Follow, follows, notifications } from "@/lib/db/schema/social";
import { notify, tellBot, unnotify } from "@/lib/notifications/notify";
import { enqueue, transaction } from "@/lib/queue";
import { federateInTurn } from "@/lib/queue/turns";
import { relationship } from "./relationship";

// Either side may be local or remote. Whatever a local side does is sent to a remote one.

export const between = (follower: Actor, followee: Actor): SQL | undefined =>
  and(eq(follows.followerId, follower.id), eq(follows.followeeId, followee.id));

/** Takes changes between two accounts in turn. Misskey sends Block, Undo and Reject at once, which would deadlock. */
export async function lockPair(tx: Db, a: Actor, b: Actor): Promise<void> {
  await tx.execute(sql`select pg_advisory_xact_lock(hashtextextended(${[a.id, b.id].sort().join()}, 0))`);
}

async function answer(
  tx: Db,
  kind: "follow-accepted" | "follow-rejected",
  row: Pick<Follow, "followerId" | "followeeId" | "uri">,
): Promise<void> {
  if (row.uri)
    await enqueue(tx, "federate", {
      kind,
      actorId: row.followeeId,
      targetId: row.followerId,
      followUri: row.uri,
    });
}

/** Follows, or asks to. `uri` is the id of a remote follower's activity. A local follower goes on after a move. */
export async function follow(follower: Actor, wanted: Actor, uri: string | null = null): Promise<void> {
  const followee = isLocal(follower) ? await latestOf(wanted) : wanted;
  if (follower.id === followee.id) throw new Refusal("You cannot follow yourself.");
  const pair = { followerId: follower.id, followeeId: followee.id, uri };
  const { blocking, blockedBy } = await relationship(follower, followee);
  if (blocking || blockedBy || followee.movedToId || !isActive(followee)) {
    await transaction((tx) => answer(tx, "follow-rejected", pair));
    throw new Refusal(
      followee.movedToId ? "That account has moved." : "You cannot follow that account.",
      403,
    );
  }
  const accepted = isLocal(followee) && !followee.approvesFollowers;
  await transaction(async (tx) => {
    await lockPair(tx, follower, followee);
    const [added] = await tx
      .insert(follows)
      .values({ ...pair, accepted })
      .onConflictDoNothing()
      .returning();
    if (added)
      await notify(tx, [followee.id], { type: accepted ? "follow" : "follow_request", actorId: follower.id });
    // A repeated Follow may mean that our Accept was lost: keep its new id and answer again.
    const [row] = added
      ? [added]
      : await tx.update(follows).set({ uri }).where(between(follower, followee)).returning();
    if (row?.accepted) await answer(tx, "follow-accepted", row);
    else if (row && !isLocal(followee)) {
      await federateInTurn(tx, {
        kind: "followed",
        actorId: follower.id,
        targetId: followee.id,
        followId: row.id,
      });
    }
  });
}

export async function acceptFollower(followee: Actor, follower: Actor): Promise<void> {
  await transaction(async (tx) => {
    await lockPair(tx, follower, followee);
    const waiting = and(between(follower, followee), eq(follows.accepted, false));
    const [row] = await tx.update(follows).set({ accepted: true }).where(waiting).returning();
    if (!row) return;
    await unnotify(tx, follower.id, ["follow_request"], eq(notifications.recipientId, followee.id));
    await answer(tx, "follow-accepted", row);
  });
}

/** Ends a follow or a request. `by` is the side that ends it, and the other side is told. */
export async function endFollow(
  tx: Db,
  follower: Actor,
  followee: Actor,
  by: Actor,
  where?: SQL,
): Promise<void> {
  await lockPair(tx, follower, followee);
  const [row] = await tx
    .delete(follows)
    .where(and(between(follower, followee), where))
    .returning();
  if (!row) return;
  await unnotify(tx, follower.id, ["follow", "follow_request"], eq(notifications.recipientId, followee.id));
  if (row.accepted && by.id === follower.id)
    await tellBot(tx, followee, { type: "unfollow", actorId: follower.id });
  if (!isLocal(by)) return;
  if (isLocal(followee)) await answer(tx, "follow-rejected", row);
  else
    await federateInTurn(tx, {
      kind: "unfollowed",
      actorId: follower.id,
      targetId: followee.id,
      followId: row.id,
    });
}

export const unfollow = (follower: Actor, followee: Actor): Promise<void> =>
  transaction((tx) => endFollow(tx, follower, followee, follower));

/** Rejects a request, or removes a follower. */
export const removeFollower = (followee: Actor, follower: Actor): Promise<void> =>
  transaction((tx) => endFollow(tx, follower, followee, followee));
