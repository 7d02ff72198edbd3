import { z } from "zod";
import { isActive, parseHandle } from "@/lib/accounts/address";
import { findActors, findByHandle, requireActor } from "@/lib/accounts/find";
import { parseOrRefuse, Refusal } from "@/lib/config/refusal";
import { normalizeTag } from "@/lib/content/hashtags";
import { isId } from "@/lib/db/columns";
import type { Actor } from "@/lib/db/schema/actors";
import { search } from "@/lib/federation/resolve";
import { acceptFollower, follow, removeFollower, unfollow } from "@/lib/follows/follow";
import { type FollowList, listFollows } from "@/lib/follows/lists";
import { relationship } from "@/lib/follows/relationship";
import { addBlock, removeBlock } from "@/lib/moderation/blocks";
import { type Entity, toAccount, toStatus, toTag } from "./entities";
import { flag, list, optional } from "./params";
import { type Call, paged, type Routes } from "./route";

const MAX_RELATIONSHIPS = 80;

async function toRelationship(actor: Actor, other: Actor): Promise<Entity> {
  const { followedBy, requestedBy, blockedBy, ...rest } = await relationship(actor, other);
  return {
    id: other.id,
    ...rest,
    followed_by: followedBy,
    requested_by: requestedBy,
    blocked_by: blockedBy,
    showing_reblogs: rest.following,
  };
}

/** A route that acts on an account and answers with the new relationship. */
const action =
  (run: (actor: Actor, other: Actor) => Promise<void>) =>
  async ({ actor, id }: Call): Promise<Entity> => {
    const other = await requireActor(id);
    await run(actor, other);
    return toRelationship(actor, other);
  };

const follows = (call: Call, actor: Actor, which: FollowList): Promise<Response> =>
  paged(call, (cursor) => listFollows(actor, which, cursor), toAccount);

const searchParams = z.object({
  q: z.string(),
  resolve: flag,
  type: optional(z.enum(["accounts", "statuses", "hashtags"])),
});

export const accountRoutes: Routes = {
  "GET /api/v1/accounts/verify_credentials": ({ actor }) => ({
    ...toAccount(actor),
    source: {
      note: actor.bio,
      fields: actor.fields.map(({ name, value }) => ({ name, value })),
      privacy: "public",
      sensitive: false,
    },
  }),
  "GET /api/v1/accounts/lookup": async ({ params }) => {
    const handle = parseHandle(parseOrRefuse(z.object({ acct: z.string() }), params).acct);
    const account = handle && (await findByHandle(handle));
    if (!account || !isActive(account)) throw new Refusal("There is no such account.", 404);
    return toAccount(account);
  },
  "GET /api/v1/accounts/relationships": async ({ actor, params }) => {
    const { id: ids = [] } = parseOrRefuse(z.object({ id: list(z.string()) }), params);
    if (ids.length > MAX_RELATIONSHIPS) throw new Refusal(`Ask about ${MAX_RELATIONSHIPS} accounts at most.`);
    const others = (await findActors(ids.filter(isId))).sort((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id));
    return Promise.all(others.map((other) => toRelationship(actor, other)));
  },
  "GET /api/v1/accounts/:id": async ({ id }) => toAccount(await requireActor(id)),
  "GET /api/v1/accounts/:id/followers": async (call) =>
    follows(call, await requireActor(call.id), "followers"),
  "GET /api/v1/accounts/:id/following": async (call) =>
    follows(call, await requireActor(call.id), "following"),
  "POST /api/v1/accounts/:id/follow": action(follow),
  "POST /api/v1/accounts/:id/unfollow": action(unfollow),
  "POST /api/v1/accounts/:id/block": action((actor, other) => addBlock(actor, other, "block")),
  "POST /api/v1/accounts/:id/unblock": action((actor, other) => removeBlock(actor, other, "block")),
  "POST /api/v1/accounts/:id/mute": action((actor, other) => addBlock(actor, other, "mute")),
  "POST /api/v1/accounts/:id/unmute": action((actor, other) => removeBlock(actor, other, "mute")),
  "GET /api/v1/follow_requests": (call) => follows(call, call.actor, "requests"),
  "POST /api/v1/follow_requests/:id/authorize": action(acceptFollower),
  "POST /api/v1/follow_requests/:id/reject": action(removeFollower),

  "GET /api/v2/search": async (call) => {
    const { q, resolve = false, type } = parseOrRefuse(searchParams, call.params);
    const { actor, post } = await search(resolve ? call.actor : call.viewer, q, { resolve });
    const tag = q.trim().startsWith("#") || type === "hashtags" ? normalizeTag(q) : undefined;
    const found = {
      accounts: actor ? [toAccount(actor)] : [],
      statuses: post ? [toStatus(post)] : [],
      hashtags: tag ? [toTag(tag)] : [],
    };
    return type ? { accounts: [], statuses: [], hashtags: [], [type]: found[type] } : found;
  },
};
