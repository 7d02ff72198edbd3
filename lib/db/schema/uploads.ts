import { customType, integer, pgTable, primaryKey, uuid } from "drizzle-orm/pg-core";
import { now } from "../columns";
import { actorId } from "./actors";

const bytea = customType<{ data: Buffer }>({ dataType: () => "bytea" });

/** A large file on its way in. Here it is private, and any process can read it. */
export const uploadParts = pgTable(
  "upload_parts",
  {
    ownerId: actorId(),
    uploadId: uuid().notNull(),
    position: integer().notNull(),
    bytes: bytea().notNull(),
    createdAt: now(),
  },
  (table) => [primaryKey({ columns: [table.ownerId, table.uploadId, table.position] })],
);
