import { and, eq, inArray, notInArray, sql } from "drizzle-orm";
import { z } from "zod";
import { parseOrRefuse, Refusal } from "@/lib/config/refusal";
import { isId } from "@/lib/db/columns";
import { type NotificationType, notifications } from "@/lib/db/schema/social";
import {
  dismiss,
  listNotifications,
  type NotificationView,
  unreadCount,
} from "@/lib/timelines/notifications";
import { type Entity, toAccount, toStatus } from "./entities";
import { names, optional } from "./params";
import { paged, type Routes } from "./route";

const RENAMED: Partial<Record<NotificationType, string>> = {
  reply: "mention",
  like: "favourite",
  boost: "reblog",
  poll_ended: "poll",
};

/** A notification's type by Mastodon's name, in SQL. */
const typeName = sql`coalesce(${JSON.stringify(RENAMED)}::jsonb ->> ${notifications.type}, ${notifications.type})`;

const toNotification = ({ id, type, createdAt, actor, post }: NotificationView): Entity => ({
  id,
  type: RENAMED[type] ?? type,
  created_at: createdAt,
  group_key: `ungrouped-${id}`,
  account: toAccount(actor),
  status: post && toStatus(post),
});

const filters = z.object({ types: names, exclude_types: names, account_id: optional(z.guid()) });

export const notificationRoutes: Routes = {
  "GET /api/v1/notifications read:notifications": (call) => {
    const { types = [], exclude_types = [], account_id } = parseOrRefuse(filters, call.params);
    const where = and(
      types.length > 0 ? inArray(typeName, types) : undefined,
      notInArray(typeName, exclude_types),
      account_id ? eq(notifications.actorId, account_id) : undefined,
    );
    return paged(call, (cursor) => listNotifications(call.actor, cursor, where), toNotification);
  },
  "GET /api/v1/notifications/unread_count read:notifications": async ({ actor }) => ({
    count: await unreadCount(actor),
  }),
  "GET /api/v1/notifications/:id read:notifications": async ({ actor, id }) => {
    const [found] = isId(id) ? (await listNotifications(actor, {}, eq(notifications.id, id))).items : [];
    if (!found) throw new Refusal("There is no such notification.", 404);
    return toNotification(found);
  },
  "POST /api/v1/notifications/:id/dismiss write:notifications": ({ actor, id }) => dismiss(actor, id),
  "POST /api/v1/notifications/clear write:notifications": ({ actor }) => dismiss(actor),
};
