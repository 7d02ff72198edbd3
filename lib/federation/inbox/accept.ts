import { and, eq } from "drizzle-orm";
import { findActor } from "@/lib/accounts/find";
import { Refusal } from "@/lib/config/refusal";
import { db } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { follows } from "@/lib/db/schema/social";
import { acceptFollower, removeFollower } from "@/lib/follows/follow";
import { findPost, findPostByUri } from "@/lib/posts/find";
import { settleQuote } from "@/lib/posts/quotes";
import { localActivityId } from "../ids";
import { idOf, isType, nodes, sameOrigin } from "../json";
import { type Incoming, localAccount } from "./activity";

/** Whose Follow is being answered: by its id, or else by the actor of the embedded copy. */
async function followerOf({ activity, actor }: Incoming): Promise<Actor> {
  const followId = localActivityId("follow", idOf(activity.object));
  const [embedded] = nodes(activity.object);
  if (!followId && embedded && isType(embedded, "Follow")) return localAccount(embedded.actor);
  const [row] = followId
    ? await db
        .select()
        .from(follows)
        .where(and(eq(follows.id, followId), eq(follows.followeeId, actor.id)))
    : [];
  const follower = await findActor(row?.followerId);
  if (!follower) throw new Refusal("That answers no open request of ours.", 404);
  return follower;
}

/** Returns whether the activity answers a QuoteRequest. */
async function answerQuote({ activity, actor }: Incoming, stamp: string | undefined): Promise<boolean> {
  const quote = await findPost(localActivityId("quote-request", idOf(activity.object)));
  if (!quote) return false;
  const isAuthor = (await findPost(quote.quoteId))?.authorId === actor.id;
  if (!isAuthor || (stamp && !sameOrigin(stamp, actor.uri ?? "")))
    throw new Refusal("Only the quoted author can answer.", 403);
  if (!stamp && isType(activity, "Accept"))
    throw new Refusal("The Accept of a quote names no authorization.");
  // The Delete of its stamp may have come first, and left an empty row.
  const isRevoked = stamp && (await findPostByUri(stamp))?.deletedAt;
  await settleQuote(quote.id, isRevoked ? undefined : stamp);
  return true;
}

export async function onAccept(incoming: Incoming): Promise<void> {
  if (await answerQuote(incoming, idOf(incoming.activity.result))) return;
  await acceptFollower(incoming.actor, await followerOf(incoming));
}

export async function onReject(incoming: Incoming): Promise<void> {
  if (await answerQuote(incoming, undefined)) return;
  await removeFollower(incoming.actor, await followerOf(incoming));
}
