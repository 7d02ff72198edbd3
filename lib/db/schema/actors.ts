import { sql } from "drizzle-orm";
import {
  type AnyPgColumn,
  boolean,
  index,
  jsonb,
  pgTable,
  text,
  uniqueIndex,
  uuid,
} from "drizzle-orm/pg-core";
import { counter, id, now, time } from "../columns";

export type Emoji = { shortcode: string; url: string };
/** `value` is plain text and `html` is safe to render. */
export type ProfileField = { name: string; value: string; html: string };

export const QUOTE_POLICIES = ["public", "followers", "nobody"] as const;
export type QuotePolicy = (typeof QUOTE_POLICIES)[number];

/**
 * Every account, local and remote. A local one has no `host` and no `uri`, and its links are paths:
 * they are joined to the origin on the way out, so a site that has not federated can change domain.
 */
export const actors = pgTable(
  "actors",
  {
    id: id(),
    type: text().$type<"Person" | "Service" | "Group" | "Organization" | "Application">().notNull(),
    username: text().notNull(),
    /** The domain in a remote account's handle. */
    host: text(),
    uri: text().unique(),
    url: text(),
    isOwner: boolean().notNull().default(false),

    name: text().notNull().default(""),
    /** Markdown, for local accounts. */
    bio: text().notNull().default(""),
    bioHtml: text().notNull().default(""),
    avatarUrl: text(),
    bannerUrl: text(),
    fields: jsonb().$type<ProfileField[]>().notNull().default([]),
    emojis: jsonb().$type<Emoji[]>().notNull().default([]),
    approvesFollowers: boolean().notNull().default(false),
    /** May be listed in directories and our sitemap. */
    discoverable: boolean().notNull().default(true),
    /** Its public posts may be found by search, and by search engines. */
    indexable: boolean().notNull().default(true),
    /** May be put in one of Mastodon's Collections. */
    featurable: boolean().notNull().default(false),
    /** Who may quote its new posts, unless a post says otherwise. */
    quotePolicy: text().$type<QuotePolicy>().notNull().default("public"),
    aliases: text().array().notNull().default([]),
    movedToId: uuid().references((): AnyPgColumn => actors.id, { onDelete: "set null" }),

    inboxUrl: text(),
    sharedInboxUrl: text(),
    followersUrl: text(),
    featuredUrl: text(),

    // Triggers keep these: see the migration named "counters". A remote account's start from its server's totals.
    postsCount: counter(),
    followersCount: counter(),
    followingCount: counter(),

    createdAt: now(),
    fetchedAt: time(),
    /** The time on the newest Update of a remote profile, so that an older one cannot undo it. */
    editedAt: time(),
    suspendedAt: time(),
    /** A remote account's own server suspended it. Otherwise its `suspendedAt` comes from a domain block. */
    suspendedAtOrigin: boolean().notNull().default(false),
    deletedAt: time(),
  },
  (table) => [
    uniqueIndex("actors_local_username").on(sql`lower(${table.username})`).where(sql`${table.host} is null`),
    uniqueIndex("actors_one_owner").on(table.isOwner).where(sql`${table.isOwner}`),
    index("actors_handle").on(table.host, sql`lower(${table.username})`),
  ],
);

export type Actor = typeof actors.$inferSelect;

export const actorId = () =>
  uuid()
    .notNull()
    .references(() => actors.id, { onDelete: "cascade" });

/** Private keys, as JWK. Apart from `actors` so that no query for a profile can leak one. */
export const keys = pgTable("keys", {
  actorId: actorId().primaryKey(),
  rsa: jsonb().$type<JsonWebKey>().notNull(),
  ed25519: jsonb().$type<JsonWebKey>().notNull(),
});
