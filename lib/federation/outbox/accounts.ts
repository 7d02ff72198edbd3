import { Accept, Block, Delete, Flag, Follow, Move, PUBLIC_COLLECTION, Reject, Update } from "@fedify/vocab";
import { eq } from "drizzle-orm";
import { findActor, requireActor } from "@/lib/accounts/find";
import { origin } from "@/lib/config/env";
import { db } from "@/lib/db";
import { reports } from "@/lib/db/schema/social";
import { findPost } from "@/lib/posts/find";
import type { ChangeOf } from "@/lib/queue/jobs";
import { wantFollowed } from "../backfill/request";
import { getFederation } from "../federation";
import { activityUri, actorUrl, postUrl } from "../ids";
import { serverActor } from "../keys";
import { actorObject } from "../objects/actor";
import { instant } from "../objects/parts";
import { withdrawFeatures } from "./features";
import { send, to } from "./send";
import { orUndo } from "./undo";

const both = (change: { actorId: string; targetId: string }) =>
  Promise.all([requireActor(change.actorId), requireActor(change.targetId)]);

export async function sendFollow(change: ChangeOf<"followed">): Promise<void> {
  const [actor, target] = await both(change);
  const follow = new Follow({
    id: activityUri("follow", change.followId),
    actor: actorUrl(actor),
    object: actorUrl(target),
    to: actorUrl(target),
  });
  await send(actor, orUndo(follow, change.kind === "unfollowed"), to.accounts(target.id));
  if (change.kind === "followed") await wantFollowed(target);
}

export async function sendFollowAnswer(change: ChangeOf<"follow-accepted">): Promise<void> {
  const [actor, target] = await both(change);
  const Answer = change.kind === "follow-accepted" ? Accept : Reject;
  // Lemmy wants the Follow back with these three properties only.
  const object = new Follow({
    id: new URL(change.followUri),
    actor: actorUrl(target),
    object: actorUrl(actor),
  });
  await send(
    actor,
    new Answer({ id: activityUri("answer"), actor: actorUrl(actor), object, to: actorUrl(target) }),
    to.accounts(target.id),
  );
}

export async function sendBlock(change: ChangeOf<"blocked">): Promise<void> {
  const [actor, target] = await both(change);
  const block = new Block({
    id: activityUri("block", change.blockId),
    actor: actorUrl(actor),
    object: actorUrl(target),
  });
  await send(actor, orUndo(block, change.kind === "unblocked"), to.accounts(target.id));
}

/** From the server's actor, so that the reported account's server does not learn who reported it. */
export async function sendFlag({ reportId }: ChangeOf<"reported">): Promise<void> {
  const [report] = await db.select().from(reports).where(eq(reports.id, reportId));
  if (!report) return;
  const [server, target] = [await serverActor(), await requireActor(report.targetId)];
  const cited = (await Promise.all(report.postIds.map(findPost))).flatMap((post) =>
    post ? postUrl(post) : [],
  );
  const flag = new Flag({
    id: activityUri("flag", reportId),
    actor: actorUrl(server),
    objects: [actorUrl(target), ...cited],
    content: report.comment,
  });
  await send(server, flag, to.accounts(target.id));
}

export async function sendProfile({ actorId }: ChangeOf<"profile-edited">): Promise<void> {
  const actor = await requireActor(actorId);
  const object = await actorObject(getFederation().createContext(new URL(origin()), undefined), actor);
  const update = new Update({
    id: activityUri("update"),
    actor: actorUrl(actor),
    object,
    to: PUBLIC_COLLECTION,
    published: instant(new Date()),
  });
  await send(actor, update, to.followersOf(actor), to.followedBy(actor));
  if (!actor.featurable) await withdrawFeatures(actor);
}

export async function sendMove({ actorId }: ChangeOf<"moved">): Promise<void> {
  const actor = await requireActor(actorId);
  const target = await findActor(actor.movedToId);
  if (!target) return;
  const id = actorUrl(actor);
  const move = new Move({
    id: activityUri("move"),
    actor: id,
    object: id,
    target: actorUrl(target),
    to: actorUrl(actor, "followers"),
  });
  await send(actor, move, to.followersOf(actor));
}

/** To every server we know, since any of them may hold a copy of the account. */
export async function sendFarewell({ actorId }: ChangeOf<"account-deleted">): Promise<void> {
  const actor = await findActor(actorId);
  if (!actor) return;
  const id = actorUrl(actor);
  await send(
    actor,
    new Delete({ id: activityUri("delete", actorId), actor: id, object: id, to: PUBLIC_COLLECTION }),
    to.everyone,
  );
}
