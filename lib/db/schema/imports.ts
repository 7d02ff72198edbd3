import { index, integer, jsonb, pgTable, primaryKey, text, unique, uuid } from "drizzle-orm/pg-core";
import { id, now, time } from "../columns";
import { actorId } from "./actors";
import type { Attachment } from "./posts";

export const IMPORT_KINDS = ["following", "archive", "domains", "blocks", "mutes", "bookmarks"] as const;
export type ImportKind = (typeof IMPORT_KINDS)[number];

/** An account's latest import of each kind. Its id is that of the upload that holds the file. */
export const imports = pgTable(
  "imports",
  {
    id: id(),
    actorId: actorId(),
    kind: text().$type<ImportKind>().notNull(),
    /** Why it stopped early. */
    error: text(),
    createdAt: now(),
    finishedAt: time(),
  },
  (table) => [unique().on(table.actorId, table.kind)],
);

export type Import = typeof imports.$inferSelect;

/** Each line of a CSV file, or each post and file of an archive. A row with no outcome is still to do. */
export const importRows = pgTable(
  "import_rows",
  {
    importId: uuid()
      .notNull()
      .references(() => imports.id, { onDelete: "cascade" }),
    position: integer().notNull(),
    type: text().$type<"line" | "file" | "post">().notNull(),
    /** The address, domain or path. */
    name: text().notNull(),
    /** The post, until it is imported. */
    source: jsonb(),
    /** What the file became. */
    attachment: jsonb().$type<Attachment>(),
    outcome: text().$type<"added" | "present" | "skipped">(),
    /** Why it was skipped, or what it lacks. */
    note: text(),
  },
  (table) => [
    primaryKey({ columns: [table.importId, table.position] }),
    index().on(table.importId, table.name),
  ],
);

export type ImportRow = typeof importRows.$inferSelect;
