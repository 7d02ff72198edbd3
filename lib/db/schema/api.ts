// The client API's own tables. A token that has an account is the core's: see `apiTokens`.
import { boolean, index, jsonb, pgTable, primaryKey, text, uuid } from "drizzle-orm/pg-core";
import { id, now, time } from "../columns";
import { actorId } from "./actors";
import { postId } from "./posts";

/** An app's id is also its `client_id`. */
export const apps = pgTable("apps", {
  id: id(),
  name: text().notNull(),
  website: text(),
  secretHash: text().notNull(),
  redirectUris: text().array().notNull(),
  scopes: text().array().notNull(),
  /** Set once somebody has allowed it, and from then on it is kept. */
  used: boolean().notNull().default(false),
  createdAt: now(),
});

export type App = typeof apps.$inferSelect;

const grant = () => ({
  hash: text().primaryKey(),
  appId: uuid()
    .notNull()
    .references(() => apps.id, { onDelete: "cascade" }),
  scopes: text().array().notNull(),
});

/** What a person has allowed, until the app trades it for a token. */
export const appCodes = pgTable("app_codes", {
  ...grant(),
  actorId: actorId(),
  redirectUri: text().notNull(),
  /** PKCE's. */
  challenge: text(),
  expiresAt: time().notNull(),
});

/** Tokens of an app itself, which have no account. */
export const appTokens = pgTable("app_tokens", grant(), (table) => [index().on(table.appId)]);

/** What an account's apps share: reading positions, and defaults for new posts. */
export const appState = pgTable(
  "app_state",
  { actorId: actorId(), key: text().notNull(), value: jsonb().notNull() },
  (table) => [primaryKey({ columns: [table.actorId, table.key] })],
);

export const REPLIES_POLICIES = ["followed", "list", "none"] as const;

export const lists = pgTable(
  "lists",
  {
    id: id(),
    actorId: actorId(),
    title: text().notNull(),
    /** Whom a member's reply must answer to be shown. */
    repliesPolicy: text().$type<(typeof REPLIES_POLICIES)[number]>().notNull().default("list"),
    /** Keeps its members out of the home timeline. */
    exclusive: boolean().notNull().default(false),
  },
  (table) => [index().on(table.actorId)],
);

export const listMembers = pgTable(
  "list_members",
  {
    listId: uuid()
      .notNull()
      .references(() => lists.id, { onDelete: "cascade" }),
    actorId: actorId(),
  },
  (table) => [primaryKey({ columns: [table.listId, table.actorId] }), index().on(table.actorId)],
);

/** How far an account has read, or removed, the direct posts under `postId`. */
export const conversations = pgTable(
  "conversations",
  { postId: postId(), actorId: actorId(), readId: uuid(), removedId: uuid() },
  (table) => [primaryKey({ columns: [table.postId, table.actorId] })],
);
