import { sql } from "drizzle-orm";
import { boolean, index, pgTable, text, unique, uuid } from "drizzle-orm/pg-core";
import { id, now, time } from "../columns";
import { actorId } from "./actors";
import { posts } from "./posts";

export const follows = pgTable(
  "follows",
  {
    id: id(),
    followerId: actorId(),
    followeeId: actorId(),
    /** The Follow activity, when the follower is remote. */
    uri: text(),
    accepted: boolean().notNull(),
  },
  (table) => [
    unique().on(table.followerId, table.followeeId),
    index().on(table.followeeId, table.accepted, table.id),
    index().on(table.followerId, table.accepted, table.id),
  ],
);

export type Follow = typeof follows.$inferSelect;

export type NotificationType =
  "follow" | "follow_request" | "mention" | "reply" | "quote" | "like" | "boost" | "poll_ended";

export const notifications = pgTable(
  "notifications",
  {
    id: id(),
    type: text().$type<NotificationType>().notNull(),
    recipientId: actorId(),
    actorId: actorId(),
    postId: uuid().references(() => posts.id, { onDelete: "cascade" }),
    read: boolean().notNull().default(false),
    createdAt: now(),
  },
  (table) => [
    unique("notifications_once")
      .on(table.recipientId, table.actorId, table.type, table.postId)
      .nullsNotDistinct(),
    index().on(table.recipientId, table.id),
    index("notifications_unread").on(table.recipientId).where(sql`not ${table.read}`),
    index().on(table.postId),
  ],
);

/** A block cuts two accounts off from each other. A mute only hides the target. */
export const blocks = pgTable(
  "blocks",
  {
    id: id(),
    kind: text().$type<"block" | "mute">().notNull(),
    actorId: actorId(),
    targetId: actorId(),
    uri: text(),
  },
  (table) => [unique().on(table.actorId, table.targetId, table.kind), index().on(table.targetId)],
);

export const domainBlocks = pgTable("domain_blocks", {
  domain: text().primaryKey(),
  comment: text().notNull().default(""),
});

export const reports = pgTable("reports", {
  id: id(),
  reporterId: actorId(),
  targetId: actorId(),
  postIds: uuid().array().notNull().default([]),
  comment: text().notNull(),
  uri: text().unique(),
  createdAt: now(),
  resolvedAt: time(),
});
