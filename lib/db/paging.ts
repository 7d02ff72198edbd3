import { and, asc, desc, gt, lt, type SQL, type SQLWrapper } from "drizzle-orm";
import { Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";

/** Newest first. `next` is the `before` of the older page, and `prev` the `after` of the newer one. */
export type Page<T> = { items: T[]; next?: string; prev?: string };
export type Cursor = {
  before?: string;
  after?: string;
  /** Gives the page directly above `after`, not the newest one. */
  upwards?: boolean;
  limit?: number;
};

const sizeOf = (cursor: Cursor): number => cursor.limit ?? limits.pageSize;

/** One more than a page: the extra row tells whether there is another page. */
export const rowLimit = (cursor: Cursor): number => sizeOf(cursor) + 1;

/** A cursor is a place between ids, so any 128 bits in the form of a UUID will do. */
export function checkCursor(cursor: string | null | undefined): void {
  if (cursor && !/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(cursor))
    throw new Refusal("That is not a page cursor.", 400);
}

/** For a list that pages only backwards, in descending order. */
export function olderThan(column: SQLWrapper, { before }: Cursor): SQL | undefined {
  checkCursor(before);
  return before ? lt(column, before) : undefined;
}

/** For a list that pages both ways, in `pageOrder`. */
export function inPage(column: SQLWrapper, cursor: Cursor): SQL | undefined {
  checkCursor(cursor.after);
  return and(olderThan(column, cursor), cursor.after ? gt(column, cursor.after) : undefined);
}

export const pageOrder = (column: SQLWrapper, { upwards }: Cursor): SQL => (upwards ? asc : desc)(column);

export async function toPage<Row extends { id: string }, T>(
  rows: Row[],
  cursor: Cursor,
  convert: (rows: Row[]) => T[] | Promise<T[]>,
): Promise<Page<T>> {
  const kept = rows.slice(0, sizeOf(cursor));
  if (cursor.upwards) kept.reverse();
  const hasOlder = cursor.upwards || rows.length > kept.length;
  return { items: await convert(kept), next: hasOlder ? kept.at(-1)?.id : undefined, prev: kept[0]?.id };
}
