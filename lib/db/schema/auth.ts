import { boolean, index, pgTable, text } from "drizzle-orm/pg-core";
import { now, time } from "../columns";
import { actorId } from "./actors";

// better-auth dictates the first four tables. A user's id is its actor's id.

const timestamps = () => ({ createdAt: now(), updatedAt: now() });

export const users = pgTable("users", {
  id: text().primaryKey(),
  name: text().notNull(),
  email: text().notNull().unique(),
  emailVerified: boolean().notNull().default(false),
  image: text(),
  ...timestamps(),
});

const userId = () =>
  text()
    .notNull()
    .references(() => users.id, { onDelete: "cascade" });

export const sessions = pgTable(
  "sessions",
  {
    id: text().primaryKey(),
    userId: userId(),
    token: text().notNull().unique(),
    expiresAt: time().notNull(),
    ipAddress: text(),
    userAgent: text(),
    ...timestamps(),
  },
  (table) => [index().on(table.userId)],
);

/** Ways to sign in: a password, or a provider that you add. */
export const logins = pgTable(
  "logins",
  {
    id: text().primaryKey(),
    userId: userId(),
    providerId: text().notNull(),
    accountId: text().notNull(),
    password: text(),
    accessToken: text(),
    refreshToken: text(),
    idToken: text(),
    accessTokenExpiresAt: time(),
    refreshTokenExpiresAt: time(),
    scope: text(),
    ...timestamps(),
  },
  (table) => [index().on(table.userId)],
);

export const verifications = pgTable("verifications", {
  id: text().primaryKey(),
  identifier: text().notNull(),
  value: text().notNull(),
  expiresAt: time().notNull(),
  ...timestamps(),
});

export const apiTokens = pgTable("api_tokens", {
  hash: text().primaryKey(),
  actorId: actorId(),
  createdAt: now(),
});

export const invites = pgTable("invites", {
  hash: text().primaryKey(),
  expiresAt: time().notNull(),
});
