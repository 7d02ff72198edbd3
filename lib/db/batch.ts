import { type SQL, type SQLWrapper, sql } from "drizzle-orm";

/** Like `inArray`, but as one parameter, which is quicker to build and has no limit on its length. */
export const isAnyOf = (column: SQLWrapper, values: string[]): SQL =>
  sql`${column} = any(${sql.param(values)})`;

/**
 * Lets the calls of one turn of the event loop share a query, and gives each its whole result. Unlike a
 * cache it is never stale, since the query starts after every call that it serves.
 */
export function batched<Item, Result>(
  query: (items: Item[]) => Promise<Result>,
): (item: Item) => Promise<Result> {
  let open: { items: Item[]; result: Promise<Result> } | undefined;
  return (item) => {
    if (!open) {
      const items: Item[] = [];
      const result = new Promise((resolve) => setImmediate(resolve)).then(() => {
        open = undefined;
        return query(items);
      });
      open = { items, result };
    }
    const { items, result } = open;
    items.push(item);
    // One caller's bad value must not fail the others.
    return result.catch((error: unknown) => (items.length > 1 ? query([item]) : Promise.reject(error)));
  };
}
