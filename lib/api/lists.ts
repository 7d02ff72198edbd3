// Lists of followed accounts, each with a timeline.
import { and, eq, inArray, ne, type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import { active, requireActor } from "@/lib/accounts/find";
import { parseOrRefuse, Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { db } from "@/lib/db";
import { isId } from "@/lib/db/columns";
import { type Actor, actors } from "@/lib/db/schema/actors";
import { listMembers, lists, REPLIES_POLICIES } from "@/lib/db/schema/api";
import { posts } from "@/lib/db/schema/posts";
import { follows } from "@/lib/db/schema/social";
import { typedText } from "@/lib/db/text";
import { listFollows } from "@/lib/follows/lists";
import { homeTimeline } from "@/lib/timelines/lists";
import { type Entity, toAccount, toStatus } from "./entities";
import { apiLimits } from "./limits";
import { flag, names, optional } from "./params";
import { type Call, paged, type Routes } from "./route";

type List = typeof lists.$inferSelect;

const toList = ({ id, title, repliesPolicy, exclusive }: List): Entity => ({
  id,
  title,
  replies_policy: repliesPolicy,
  exclusive,
});

const listsOf = (actor: Actor, where?: SQL): Promise<List[]> =>
  db
    .select()
    .from(lists)
    .where(and(eq(lists.actorId, actor.id), where))
    .orderBy(lists.id);

async function requireList({ actor, id }: Call): Promise<List> {
  const [list] = isId(id) ? await listsOf(actor, eq(lists.id, id)) : [];
  if (!list) throw new Refusal("There is no such list.", 404);
  return list;
}

const followedBy = (actor: Actor): SQL =>
  sql`array(select followee_id from ${follows} where follower_id = ${actor.id} and accepted)`;

/**
 * A table of who is in an account's lists: `member` is followed now, and is either the account that was
 * `added` or one that it has moved to.
 */
const memberships = (actor: Actor): SQL => sql`(with recursive chain as (
    select list_id, exclusive, m.actor_id as added, m.actor_id as member
      from ${lists} join ${listMembers} m on list_id = lists.id where lists.actor_id = ${actor.id}
    union select list_id, exclusive, added, moved_to_id from chain join ${actors} on actors.id = member
  ) select * from chain where member = any(${followedBy(actor)})) as memberships`;

const membersOf = (actor: Actor, where: SQL): SQL =>
  sql`array(select member from ${memberships(actor)} where ${where})`;
const membersOfList = (actor: Actor, { id }: List): SQL => membersOf(actor, sql`list_id = ${id}`);

export const inNoExclusiveList = (actor: Actor): SQL =>
  sql`authors.id <> all(${membersOf(actor, sql`exclusive`)})`;

/** Whatever the policy, a reply to the list's owner or to its own author is shown. */
function repliesShown(actor: Actor, list: List): SQL {
  const others = { followed: followedBy(actor), list: membersOfList(actor, list), none: sql`'{}'::uuid[]` };
  return sql`((${posts.replyToId} is null and ${posts.replyToUri} is null)
    or (select author_id from ${posts} parent where parent.id = ${posts.replyToId})
      = any(array[${posts.authorId}, ${actor.id}::uuid] || ${others[list.repliesPolicy]}))`;
}

function accountIds(params: unknown): string[] {
  const { account_ids: ids = [] } = parseOrRefuse(z.object({ account_ids: names }), params);
  if (ids.length === 0 || !ids.every(isId)) throw new Refusal("account_ids: must be the ids of accounts");
  return [...new Set(ids)];
}

const listParams = z.object({
  title: typedText(limits.nameLength).min(1, "is needed"),
  replies_policy: optional(z.enum(REPLIES_POLICIES)),
  exclusive: flag,
});

export const listRoutes: Routes = {
  "GET /api/v1/lists read:lists": async ({ actor }) => (await listsOf(actor)).map(toList),
  "GET /api/v1/lists/:id read:lists": async (call) => toList(await requireList(call)),
  "POST /api/v1/lists write:lists": async ({ actor, params }) => {
    const { replies_policy: repliesPolicy, ...given } = parseOrRefuse(listParams, params);
    if ((await listsOf(actor)).length >= apiLimits.lists)
      throw new Refusal(`An account may have ${apiLimits.lists} lists.`);
    return (
      await db
        .insert(lists)
        .values({ ...given, repliesPolicy, actorId: actor.id })
        .returning()
    ).map(toList)[0];
  },
  "PUT /api/v1/lists/:id write:lists": async (call) => {
    const old = await requireList(call);
    const { replies_policy: repliesPolicy, ...given } = parseOrRefuse(listParams, {
      title: old.title,
      ...Object(call.params),
    });
    return (
      await db
        .update(lists)
        .set({ ...given, repliesPolicy })
        .where(eq(lists.id, old.id))
        .returning()
    ).map(toList)[0];
  },
  "DELETE /api/v1/lists/:id write:lists": async (call) => {
    await db.delete(lists).where(eq(lists.id, (await requireList(call)).id));
  },

  "GET /api/v1/lists/:id/accounts read:lists": async (call) => {
    const members = sql`${actors.id} = any(${membersOfList(call.actor, await requireList(call))})`;
    // Here a limit of 0 asks for all of them.
    if (Object(call.params).limit === "0")
      return (await db.select().from(actors).where(and(members, active))).map(toAccount);
    return paged(call, (cursor) => listFollows(call.actor, "following", cursor, members), toAccount);
  },
  "POST /api/v1/lists/:id/accounts write:lists": async (call) => {
    const [{ id: listId }, ids] = [await requireList(call), accountIds(call.params)];
    const followed = await db.$count(
      actors,
      and(inArray(actors.id, ids), sql`${actors.id} = any(${followedBy(call.actor)})`),
    );
    if (followed < ids.length) throw new Refusal("A list holds only accounts that you follow.", 404);
    await db
      .insert(listMembers)
      .values(ids.map((actorId) => ({ listId, actorId })))
      .onConflictDoNothing();
  },
  "DELETE /api/v1/lists/:id/accounts write:lists": async (call) => {
    const [{ id }, ids] = [await requireList(call), accountIds(call.params)];
    const added = sql`(select added from ${memberships(call.actor)} where member in ${ids})`;
    await db.delete(listMembers).where(and(eq(listMembers.listId, id), inArray(listMembers.actorId, added)));
  },
  "GET /api/v1/accounts/:id/lists read:lists": async ({ actor, id }) => {
    const holding = sql`(select list_id from ${memberships(actor)} where member = ${(await requireActor(id)).id})`;
    return (await listsOf(actor, inArray(lists.id, holding))).map(toList);
  },
  "GET /api/v1/timelines/list/:id read:lists": async (call) => {
    const list = await requireList(call);
    const only = {
      authors: sql`authors.id = any(${membersOfList(call.actor, list)})`,
      posts: and(ne(posts.visibility, "direct"), repliesShown(call.actor, list)),
    };
    return paged(call, (cursor) => homeTimeline(call.actor, cursor, only), toStatus);
  },
};
