import { and, desc, eq, isNull, lte, not, or, type SQL, sql } from "drizzle-orm";
import { active } from "@/lib/accounts/find";
import { db } from "@/lib/db";
import { isId } from "@/lib/db/columns";
import { type Cursor, inPage, type Page, pageOrder, rowLimit, toPage } from "@/lib/db/paging";
import { type Actor, actors } from "@/lib/db/schema/actors";
import { posts } from "@/lib/db/schema/posts";
import { notifications } from "@/lib/db/schema/social";
import { getPosts, type PostView } from "@/lib/posts/view";
import { notMutedBy, visibleTo } from "@/lib/posts/visibility";

export type NotificationView = typeof notifications.$inferSelect & { actor: Actor; post?: PostView };

const shownTo = (viewer: Actor, where: SQL | undefined) =>
  db
    .select()
    .from(notifications)
    .innerJoin(actors, eq(actors.id, notifications.actorId))
    .where(
      and(
        eq(notifications.recipientId, viewer.id),
        active,
        notMutedBy(viewer, notifications.actorId),
        or(
          isNull(notifications.postId),
          sql`(select ${visibleTo(viewer)} from ${posts} where ${posts.id} = ${notifications.postId})`,
        ),
        where,
      ),
    );

export async function listNotifications(
  viewer: Actor,
  cursor: Cursor = {},
  where?: SQL,
): Promise<Page<NotificationView>> {
  const joined = await shownTo(viewer, and(inPage(notifications.id, cursor), where))
    .orderBy(pageOrder(notifications.id, cursor))
    .limit(rowLimit(cursor));
  const rows = joined.map((row) => ({ ...row.notifications, actor: row.actors }));
  return toPage(rows, cursor, async (page) => {
    const views = await getPosts(
      viewer,
      page.flatMap(({ postId }) => postId ?? []),
    );
    return page.map((row) => ({ ...row, post: views.find(({ id }) => id === row.postId) }));
  });
}

/** Counts up to 100. */
export async function unreadCount(viewer: Actor): Promise<number> {
  return (await shownTo(viewer, not(notifications.read)).limit(100)).length;
}

export async function newestRead(viewer: Actor): Promise<string | undefined> {
  const [row] = await shownTo(viewer, eq(notifications.read, true)).orderBy(desc(notifications.id)).limit(1);
  return row?.notifications.id;
}

/** Marks as read up to the newest that was shown, so that one arriving meanwhile stays unread. */
export async function markRead(viewer: Actor, newestId: string): Promise<void> {
  if (!isId(newestId)) return;
  await db
    .update(notifications)
    .set({ read: true })
    .where(
      and(eq(notifications.recipientId, viewer.id), not(notifications.read), lte(notifications.id, newestId)),
    );
}

/** Deletes one of the viewer's notifications, or without an id all of them. */
export async function dismiss(viewer: Actor, id?: string): Promise<void> {
  if (id !== undefined && !isId(id)) return;
  await db
    .delete(notifications)
    .where(and(eq(notifications.recipientId, viewer.id), id ? eq(notifications.id, id) : undefined));
}
