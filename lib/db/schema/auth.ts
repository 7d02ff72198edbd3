import { bigint, boolean, index, pgTable, text, uuid } from "drizzle-orm/pg-core";
import { counter, now, time } from "../columns";
import { actorId } from "./actors";

// better-auth dictates the first six tables. A user's id is its actor's id.

const timestamps = () => ({ createdAt: now(), updatedAt: now() });

export const users = pgTable("users", {
  id: text().primaryKey(),
  name: text().notNull(),
  email: text().notNull().unique(),
  emailVerified: boolean().notNull().default(false),
  image: text(),
  twoFactorEnabled: boolean().notNull().default(false),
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

export const passkeys = pgTable(
  "passkeys",
  {
    id: text().primaryKey(),
    userId: userId(),
    name: text(),
    credentialID: text().notNull().unique(),
    publicKey: text().notNull(),
    counter: bigint({ mode: "number" }).notNull(),
    deviceType: text().notNull(),
    backedUp: boolean().notNull(),
    transports: text(),
    aaguid: text(),
    createdAt: now(),
  },
  (table) => [index().on(table.userId)],
);

/** The secret behind an account's one-time codes, and its recovery codes. Both are encrypted. */
export const twoFactors = pgTable("two_factors", {
  id: text().primaryKey(),
  userId: userId().unique(),
  secret: text().notNull(),
  backupCodes: text().notNull(),
  verified: boolean().notNull().default(true),
  failedVerificationCount: counter(),
  lockedUntil: time(),
});

export const apiTokens = pgTable("api_tokens", {
  hash: text().primaryKey(),
  id: uuid().notNull().unique().defaultRandom(),
  actorId: actorId(),
  name: text().notNull().default(""),
  /** Null is full access. */
  scopes: text().array(),
  /** The app that it was given to. No foreign key, since the client API can be left out. */
  appId: uuid(),
  lastUsedAt: time(),
  createdAt: now(),
});

export const invites = pgTable("invites", {
  hash: text().primaryKey(),
  expiresAt: time().notNull(),
});
