import { and, eq } from "drizzle-orm";
import { z } from "zod";
import { isActive, isLocal, parseHandle } from "@/lib/accounts/address";
import { findActors, findByHandle, latestOf, requireActor } from "@/lib/accounts/find";
import { parseOrRefuse, Refusal } from "@/lib/config/refusal";
import { isId, newId } from "@/lib/db/columns";
import type { Actor } from "@/lib/db/schema/actors";
import { blocks } from "@/lib/db/schema/social";
import { wantProfile } from "@/lib/federation/backfill/request";
import { acceptFollower, follow, removeFollower, unfollow } from "@/lib/follows/follow";
import { type FollowList, listFollows } from "@/lib/follows/lists";
import { relationship } from "@/lib/follows/relationship";
import { addBlock, type BlockKind, listBlocks, removeBlock } from "@/lib/moderation/blocks";
import { report } from "@/lib/moderation/reports";
import { enqueue, transaction } from "@/lib/queue";
import { lacks } from "./absent";
import { type Entity, toAccount } from "./entities";
import { apiLimits } from "./limits";
import { flag, names, optional, text } from "./params";
import { type Call, paged, type Routes } from "./route";

async function toRelationship(actor: Actor, other: Actor): Promise<Entity> {
  const { followedBy, requestedBy, blockedBy, ...rest } = await relationship(actor, other);
  return {
    id: other.id,
    ...rest,
    followed_by: followedBy,
    requested_by: requestedBy,
    blocked_by: blockedBy,
    showing_reblogs: rest.following,
    muting_notifications: rest.muting,
    notifying: false,
    domain_blocking: false,
    endorsed: false,
    note: "",
  };
}

/** A route that acts on an account and answers with the new relationship. */
const action =
  (run: (actor: Actor, other: Actor, params: unknown) => Promise<void>) =>
  async ({ actor, id, params }: Call): Promise<Entity> => {
    const other = await requireActor(id);
    await run(actor, other, params);
    return toRelationship(actor, other);
  };

const follows = (call: Call, actor: Actor, which: FollowList): Promise<unknown[]> =>
  paged(call, (cursor) => listFollows(actor, which, cursor), toAccount);

const blocked = (kind: BlockKind) => (call: Call) =>
  paged(call, (cursor) => listBlocks(call.actor, kind, cursor), toAccount);

/** The accounts named in `id[]`, in that order. */
async function accountsAsked(params: unknown): Promise<Actor[]> {
  const { id: ids = [] } = parseOrRefuse(z.object({ id: names }), params);
  return (await findActors(ids.filter(isId))).sort((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id));
}

const followParams = z.object({ reblogs: flag, notify: flag });
const muteParams = z.object({
  notifications: flag,
  duration: optional(z.coerce.number().min(0).max(apiLimits.muteSeconds)),
});

async function mute(actor: Actor, other: Actor, params: unknown): Promise<void> {
  const { notifications = true, duration } = parseOrRefuse(muteParams, params);
  if (!notifications) throw lacks("a mute that lets notifications through");
  await addBlock(actor, other, "mute");
  await transaction(async (tx) => {
    // A new id, so that the end of an earlier mute does not end this one.
    const muteId = newId();
    const pair = and(eq(blocks.actorId, actor.id), eq(blocks.targetId, other.id), eq(blocks.kind, "mute"));
    await tx.update(blocks).set({ id: muteId }).where(pair);
    if (duration)
      await enqueue(tx, "end-mute", { muteId }, { startAfter: new Date(Date.now() + duration * 1000) });
  });
}

const reportParams = z.object({
  account_id: z.string("is needed"),
  status_ids: names,
  comment: text,
  category: optional(z.enum(["spam", "legal", "violation", "other"])),
  forward: flag,
});

export const accountRoutes: Routes = {
  "GET /api/v1/accounts/lookup read:accounts": async ({ params }) => {
    const handle = parseHandle(parseOrRefuse(z.object({ acct: z.string() }), params).acct);
    const account = handle && (await findByHandle(handle));
    if (!account || !isActive(account)) throw new Refusal("There is no such account.", 404);
    return toAccount(account);
  },
  "GET /api/v1/accounts/:id read:accounts": async ({ viewer, id }) => {
    const account = await requireActor(id);
    await wantProfile(viewer, account);
    return toAccount(account);
  },
  "GET /api/v1/accounts/:id/followers read:accounts": async (call) =>
    follows(call, await requireActor(call.id), "followers"),
  "GET /api/v1/accounts/:id/following read:accounts": async (call) =>
    follows(call, await requireActor(call.id), "following"),
  "GET /api/v1/accounts/relationships read:follows": async ({ actor, params }) =>
    Promise.all((await accountsAsked(params)).map((other) => toRelationship(actor, other))),
  // Always nobody, but apps take the first entry for granted.
  "GET /api/v1/accounts/familiar_followers read:follows": async ({ params }) =>
    (await accountsAsked(params)).map(({ id }) => ({ id, accounts: [] })),

  "POST /api/v1/accounts/:id/follow write:follows": async ({ actor, id, params }) => {
    const other = await latestOf(await requireActor(id));
    const { reblogs = true, notify } = parseOrRefuse(followParams, params);
    // A first follow goes through: its answer shows that these were not set.
    if ((!reblogs || notify) && (await relationship(actor, other)).following)
      throw lacks(notify ? "notifications of an account's posts" : "hiding an account's boosts");
    await follow(actor, other);
    return toRelationship(actor, other);
  },
  "POST /api/v1/accounts/:id/unfollow write:follows": action((actor, other) => unfollow(actor, other)),
  "POST /api/v1/accounts/:id/remove_from_followers write:follows": action((actor, other) =>
    removeFollower(actor, other),
  ),
  "GET /api/v1/follow_requests read:follows": (call) => follows(call, call.actor, "requests"),
  "POST /api/v1/follow_requests/:id/authorize write:follows": action((actor, other) =>
    acceptFollower(actor, other),
  ),
  "POST /api/v1/follow_requests/:id/reject write:follows": action((actor, other) =>
    removeFollower(actor, other),
  ),

  "GET /api/v1/blocks read:blocks": blocked("block"),
  "POST /api/v1/accounts/:id/block write:blocks": action((actor, other) => addBlock(actor, other, "block")),
  "POST /api/v1/accounts/:id/unblock write:blocks": action((actor, other) =>
    removeBlock(actor, other, "block"),
  ),
  "GET /api/v1/mutes read:mutes": blocked("mute"),
  "POST /api/v1/accounts/:id/mute write:mutes": action(mute),
  "POST /api/v1/accounts/:id/unmute write:mutes": action((actor, other) => removeBlock(actor, other, "mute")),

  "POST /api/v1/reports write:reports": async ({ actor, params }) => {
    const {
      account_id,
      status_ids,
      comment = "",
      category = "other",
      forward = false,
    } = parseOrRefuse(reportParams, params);
    const target = await requireActor(account_id);
    // The owner reads only the comment, and an app may send nothing but the category.
    const reason = category === "other" ? comment : `[${category}] ${comment}`;
    const saved = await report(actor, target, { comment: reason, postIds: status_ids, forward });
    return {
      id: saved?.id,
      created_at: saved?.createdAt,
      status_ids: saved?.postIds,
      category,
      comment,
      forwarded: forward && !isLocal(target),
      action_taken: false,
      action_taken_at: null,
      rule_ids: [],
      target_account: toAccount(target),
    };
  },
};
