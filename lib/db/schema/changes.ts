import { bigint, pgTable, text, uuid } from "drizzle-orm/pg-core";

/**
 * A kind of change that visitors can see. Four are frequent and concern few addresses: another server's new
 * post ("remote"), which may be a reply or have tags, and a follow. "site" is everything else but counts.
 */
export type Topic = "site" | "remote" | "replies" | "tags" | "follows";

/** A topic's version is the sum of its rows. Triggers keep them: see the migration named "changes". */
export const changes = pgTable("changes", {
  id: uuid().primaryKey().defaultRandom(),
  topic: text().$type<Topic>().notNull(),
  count: bigint({ mode: "number" }).notNull().default(1),
});
