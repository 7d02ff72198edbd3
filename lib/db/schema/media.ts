import { index, jsonb, pgTable, text } from "drizzle-orm/pg-core";
import { id, now } from "../columns";
import { actorId } from "./actors";
import type { Attachment } from "./posts";

/** Files that local accounts uploaded. `key` names the file in storage. */
export const media = pgTable(
  "media",
  {
    id: id(),
    ownerId: actorId(),
    key: text().notNull(),
    attachment: jsonb().$type<Attachment>().notNull(),
    createdAt: now(),
  },
  (table) => [index().on(table.ownerId)],
);

export const customEmojis = pgTable("custom_emojis", {
  shortcode: text().primaryKey(),
  url: text().notNull(),
});
