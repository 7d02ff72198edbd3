// A conversation is a direct post and the direct replies below it. It has the id of that first post.
import { and, eq, type SQL, sql } from "drizzle-orm";
import { Refusal } from "@/lib/config/refusal";
import { db } from "@/lib/db";
import { isId } from "@/lib/db/columns";
import { type Cursor, inPage, type Page, pageOrder, rowLimit, toPage } from "@/lib/db/paging";
import type { Actor } from "@/lib/db/schema/actors";
import { conversations } from "@/lib/db/schema/api";
import { posts } from "@/lib/db/schema/posts";
import { getPosts, type PostView } from "@/lib/posts/view";
import { addressedTo, notMutedBy, visibleTo } from "@/lib/posts/visibility";
import { type Entity, toAccount, toStatus } from "./entities";
import { type Call, paged, type Routes } from "./route";

type Conversation = { id: string; last: PostView; people: Actor[]; unread: boolean };

async function listConversations(actor: Actor, cursor: Cursor, where?: SQL): Promise<Page<Conversation>> {
  const last = sql`latest.id`;
  // A deleted post still holds its replies together.
  const { rows } = await db.execute<{ id: string; root: string; read: boolean | null }>(sql`
    with recursive own as (
      select id, reply_to_id, ${and(visibleTo(actor), notMutedBy(actor))} as shown
        from ${posts} where visibility = 'direct' and ${addressedTo(actor)}
    ), thread as (
      select id, id as root, shown from own where not exists (select from own parent where parent.id = own.reply_to_id)
      union all select own.id, root, own.shown from thread join own on own.reply_to_id = thread.id
    ), latest as (select distinct on (root) root, id from thread where shown order by root, id desc)
    select latest.id, root, latest.id <= read_id as read
      from latest left join ${conversations} on post_id = root and actor_id = ${actor.id}
     where ${and(sql`(removed_id is null or latest.id > removed_id)`, inPage(last, cursor), where)}
     order by ${pageOrder(last, cursor)} limit ${rowLimit(cursor)}`);
  return toPage(rows, cursor, async (page) => {
    const views = await getPosts(
      actor,
      page.map(({ id }) => id),
    );
    return page.flatMap(({ id, root, read }) => {
      const last = views.find((view) => view.id === id);
      if (!last) return [];
      const others = new Map([last.author, ...last.mentions].map((one) => [one.id, one]));
      // Apps need somebody to show, also for a note to oneself.
      if (others.size > 1) others.delete(actor.id);
      return { id: root, last, people: [...others.values()], unread: !read && last.authorId !== actor.id };
    });
  });
}

const toConversation = ({ id, last, people, unread }: Conversation): Entity => ({
  id,
  unread,
  accounts: people.map(toAccount),
  last_status: toStatus(last),
});

/** Notes the newest post under `column`, so that a later one makes the conversation unread, or brings it back. */
async function mark({ actor, id }: Call, column: "readId" | "removedId", on = true): Promise<Conversation> {
  const [found] = isId(id) ? (await listConversations(actor, {}, eq(sql`root`, id))).items : [];
  if (!found) throw new Refusal("There is no such conversation.", 404);
  const set = { [column]: on ? found.last.id : null };
  await db
    .insert(conversations)
    .values({ postId: id, actorId: actor.id, ...set })
    .onConflictDoUpdate({ target: [conversations.postId, conversations.actorId], set });
  return { ...found, unread: !on && found.last.authorId !== actor.id };
}

export const conversationRoutes: Routes = {
  "GET /api/v1/conversations read:statuses": (call) =>
    paged(call, (cursor) => listConversations(call.actor, cursor), toConversation),
  "POST /api/v1/conversations/:id/read write:conversations": async (call) =>
    toConversation(await mark(call, "readId")),
  "POST /api/v1/conversations/:id/unread write:conversations": async (call) =>
    toConversation(await mark(call, "readId", false)),
  "DELETE /api/v1/conversations/:id write:conversations": async (call) => {
    await mark(call, "removedId");
  },
};
