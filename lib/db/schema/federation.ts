import { index, jsonb, pgTable, primaryKey, text, unique, uuid } from "drizzle-orm/pg-core";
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
    /** The post that it brings, or the like, boost, follow or block. */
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

/** When an activity's id was last used and last undone, by its sender's clock. See `inbox/ledger.ts`. */
export const withdrawn = pgTable(
  "withdrawn",
  {
    actorId: actorId(),
    uri: text().notNull(),
    doneAt: time(),
    undoneAt: time().defaultNow(),
    createdAt: now(),
  },
  (table) => [primaryKey({ columns: [table.actorId, table.uri] })],
);

/** The Mastodon Collections that a local account is in, by its consent. */
export const features = pgTable(
  "features",
  { id: id(), actorId: actorId(), collectorId: actorId(), collectionUri: text().notNull() },
  (table) => [unique().on(table.actorId, table.collectionUri)],
);
