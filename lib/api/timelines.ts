import { unescape as decodePath } from "node:querystring";
import { z } from "zod";
import { requireActor } from "@/lib/accounts/find";
import { parseOrRefuse } from "@/lib/config/refusal";
import type { NotificationType } from "@/lib/db/schema/social";
import { listNotifications, type NotificationView, unreadCount } from "@/lib/notifications/list";
import { homeTimeline, localTimeline, pinnedPosts, profilePosts, tagTimeline } from "@/lib/timelines/lists";
import { type Entity, toAccount, toStatus } from "./entities";
import { flag, list } from "./params";
import { paged, type Routes } from "./route";

const RENAMED: Partial<Record<NotificationType, string>> = {
  reply: "mention",
  like: "favourite",
  boost: "reblog",
  poll_ended: "poll",
};

const typeOf = ({ type }: NotificationView): string => RENAMED[type] ?? type;

const toNotification = (notification: NotificationView): Entity => ({
  id: notification.id,
  type: typeOf(notification),
  created_at: notification.createdAt,
  group_key: `ungrouped-${notification.id}`,
  account: toAccount(notification.actor),
  status: notification.post && toStatus(notification.post),
});

const profileParams = z.object({
  pinned: flag,
  only_media: flag,
  exclude_replies: flag,
  exclude_reblogs: flag,
});
const notificationParams = z.object({ types: list(z.string()), exclude_types: list(z.string()) });

export const timelineRoutes: Routes = {
  "GET /api/v1/timelines/home": (call) => paged(call, (cursor) => homeTimeline(call.actor, cursor), toStatus),
  "GET /api/v1/timelines/public": (call) =>
    paged(call, (cursor) => localTimeline(call.viewer, cursor), toStatus),
  "GET /api/v1/timelines/tag/:id": (call) =>
    paged(call, (cursor) => tagTimeline(call.viewer, decodePath(call.id), cursor), toStatus),
  "GET /api/v1/accounts/:id/statuses": async (call) => {
    const author = await requireActor(call.id);
    const { pinned, only_media, exclude_replies, exclude_reblogs } = parseOrRefuse(
      profileParams,
      call.params,
    );
    if (pinned) return (await pinnedPosts(call.viewer, author)).map(toStatus);
    return paged(
      call,
      (cursor) => profilePosts(call.viewer, author, only_media ? "media" : "posts", cursor),
      toStatus,
      (post) =>
        !(exclude_replies && (post.replyToId || post.replyToUri)) && !(exclude_reblogs && post.boostOf),
    );
  },
  "GET /api/v1/notifications": (call) => {
    const { types, exclude_types } = parseOrRefuse(notificationParams, call.params);
    return paged(
      call,
      (cursor) => listNotifications(call.actor, cursor),
      toNotification,
      (item) => (types?.includes(typeOf(item)) ?? true) && !exclude_types?.includes(typeOf(item)),
    );
  },
  "GET /api/v1/notifications/unread_count": async ({ actor }) => ({ count: await unreadCount(actor) }),
};
