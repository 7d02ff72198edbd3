import { and, desc, eq, lte, not, type SQL } from "drizzle-orm";
import { active } from "@/lib/accounts/find";
import { db } from "@/lib/db";
import { isId } from "@/lib/db/columns";
import { type Cursor, olderThan, type Page, rowLimit, toPage } from "@/lib/db/paging";
import { type Actor, actors } from "@/lib/db/schema/actors";
import { notifications } from "@/lib/db/schema/social";
import { getPosts, type PostView } from "@/lib/posts/view";
import { notMutedBy } from "@/lib/posts/visibility";

export type NotificationView = typeof notifications.$inferSelect & { actor: Actor; post?: PostView };

const shownTo = (viewer: Actor, where: SQL | undefined) =>
  db
    .select()
    .from(notifications)
    .innerJoin(actors, eq(actors.id, notifications.actorId))
    .where(
      and(eq(notifications.recipientId, viewer.id), active, notMutedBy(viewer, notifications.actorId), where),
    );

export async function listNotifications(viewer: Actor, cursor: Cursor = {}): Promise<Page<NotificationView>> {
  const joined = await shownTo(viewer, olderThan(notifications.id, cursor))
    .orderBy(desc(notifications.id))
    .limit(rowLimit(cursor));
  const rows = joined.map((row) => ({ ...row.notifications, actor: row.actors }));
  return toPage(rows, cursor, async (page) => {
    const posts = await getPosts(
      viewer,
      page.flatMap(({ postId }) => postId ?? []),
    );
    return page
      .map((row) => ({ ...row, post: posts.find(({ id }) => id === row.postId) }))
      .filter(({ postId, post }) => !postId || post);
  });
}

/** Counts up to 100. */
export async function unreadCount(viewer: Actor): Promise<number> {
  return (await shownTo(viewer, not(notifications.read)).limit(100)).length;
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
