import { boolean, pgTable, text } from "drizzle-orm/pg-core";
import { now } from "../columns";

/** What the owner chose, in one row. Null stands for the default. */
export const siteSettings = pgTable("site_settings", {
  id: boolean().primaryKey().default(true),
  name: text(),
  description: text(),
  accent: text(),
  /** A square PNG, in base64. Kept here, it needs no file store and no clean-up. */
  icon: text(),
  updatedAt: now(),
});
