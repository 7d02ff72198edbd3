import { lt, type SQL } from "drizzle-orm";
import type { PgColumn } from "drizzle-orm/pg-core";
import { Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { isId } from "./columns";

/** Newest first. `next` is the `before` of the following page. */
export type Page<T> = { items: T[]; next?: string };
export type Cursor = { before?: string; limit?: number };

const sizeOf = (cursor: Cursor): number => cursor.limit ?? limits.pageSize;

/** One more than a page: the extra row tells whether there is another page. */
export const rowLimit = (cursor: Cursor): number => sizeOf(cursor) + 1;

export function checkCursor(before: string | null | undefined): void {
  if (before && !isId(before)) throw new Refusal("That is not a page cursor.", 400);
}

export function olderThan(column: PgColumn, { before }: Cursor): SQL | undefined {
  checkCursor(before);
  return before ? lt(column, before) : undefined;
}

export async function toPage<Row extends { id: string }, T>(
  rows: Row[],
  cursor: Cursor,
  convert: (rows: Row[]) => T[] | Promise<T[]>,
): Promise<Page<T>> {
  const kept = rows.slice(0, sizeOf(cursor));
  return { items: await convert(kept), next: rows.length > kept.length ? kept.at(-1)?.id : undefined };
}
