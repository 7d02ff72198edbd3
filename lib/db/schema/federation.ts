import { index, jsonb, pgTable, primaryKey, text, uuid } from "drizzle-orm/pg-core";
import { counter, id, now, time } from "../columns";
import { actorId } from "./actors";

/** Small values that may expire: Fedify's store, rate counters and facts about the site. */
export const kv = pgTable(
  "kv",
  { key: text().array().primaryKey(), value: jsonb().notNull(), expiresAt: time() },
  (table) => [index().on(table.expiresAt)],
);

/** An activity on its way out, serialised once for all its inboxes. */
export const outgoing = pgTable(
  "outgoing",
  {
    id: id(),
    senderId: actorId(),
    /** Set on the Create of a post. */
    postId: uuid(),
    type: text().notNull(),
    body: text().notNull(),
    inboxes: counter(),
    traceId: text(),
    createdAt: now(),
  },
  (table) => [index().on(table.postId)],
);

/** The inboxes that took it. */
export const deliveries = pgTable(
  "deliveries",
  {
    outgoingId: uuid()
      .notNull()
      .references(() => outgoing.id, { onDelete: "cascade" }),
    inbox: text().notNull(),
  },
  (table) => [primaryKey({ columns: [table.outgoingId, table.inbox] })],
);

/** Hosts whose last delivery failed. */
export const failingHosts = pgTable("failing_hosts", {
  host: text().primaryKey(),
  since: now(),
  lastFailedAt: now(),
  lastError: text().notNull(),
  /** From its Retry-After. */
  retryAt: time(),
});

/** Ids that their owner deleted or undid, so that a late or repeated original has no effect. */
export const withdrawn = pgTable(
  "withdrawn",
  { actorId: actorId(), uri: text().notNull(), createdAt: now() },
  (table) => [primaryKey({ columns: [table.actorId, table.uri] })],
);
