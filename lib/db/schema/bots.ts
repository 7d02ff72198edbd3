import { jsonb, pgTable, primaryKey, text } from "drizzle-orm/pg-core";
import { actorId } from "./actors";

/** What each bot keeps in `session.data`. */
export const botData = pgTable(
  "bot_data",
  { botId: actorId(), key: text().notNull(), value: jsonb().notNull() },
  (table) => [primaryKey({ columns: [table.botId, table.key] })],
);
