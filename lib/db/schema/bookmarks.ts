import { index, pgTable, unique } from "drizzle-orm/pg-core";
import { id } from "../columns";
import { actorId } from "./actors";
import { postId } from "./posts";

/** Private to the account that made them. A bookmarked post is never pruned. */
export const bookmarks = pgTable("bookmarks", { id: id(), postId: postId(), actorId: actorId() }, (table) => [
  unique().on(table.postId, table.actorId),
  index().on(table.actorId, table.id),
]);
