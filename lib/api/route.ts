import { z } from "zod";
import { origin } from "@/lib/config/env";
import { parseOrRefuse } from "@/lib/config/refusal";
import type { Cursor, Page } from "@/lib/db/paging";
import type { Actor } from "@/lib/db/schema/actors";
import { cursorParam, toDigits } from "./cursors";
import { apiLimits } from "./limits";
import { optional } from "./params";

export type Call = {
  request: Request;
  params: unknown;
  /** What stood for `:id` in the path. */
  id: string;
  viewer: Actor | undefined;
  /** The same account, but reading this answers 401 when there is none. */
  actor: Actor;
  /** The app that the token was given to. */
  appId?: string | null;
  /** Added to the answer. */
  headers: Headers;
};

/**
 * Keyed by method, path and the scope that a token needs, as in "GET /api/v1/statuses/:id read:statuses".
 * `public` needs none, and leaving it out means `read` or `write`. What is not a Response is sent as JSON.
 */
export type Routes = Record<string, (call: Call) => unknown>;

const paging = z.object({
  max_id: optional(cursorParam),
  since_id: optional(cursorParam),
  min_id: optional(cursorParam),
  limit: optional(z.coerce.number().int().min(0)),
});

export function readCursor(params: unknown): Cursor {
  const { max_id, since_id, min_id, limit } = parseOrRefuse(paging, params);
  return {
    before: max_id,
    after: min_id ?? since_id,
    upwards: Boolean(min_id),
    limit: limit ? Math.min(limit, apiLimits.pageSize) : undefined,
  };
}

/** One page of a list, newest first, with a Link header that leads to the older and the newer page. */
export async function paged<T extends { id: string }>(
  { request, params, headers }: Call,
  load: (cursor: Cursor) => Promise<Page<T>>,
  present: (item: T) => unknown,
): Promise<unknown[]> {
  const { items, next, prev } = await load(readCursor(params));
  const { pathname, search } = new URL(request.url);
  // Android compares a timeline's cursors with its posts' ids. Ice Cubes and iOS keep only the leading digits
  // of a cursor, in the lists where it is no item's id, and iOS in a hashtag's too.
  const keepsIds = prev === items[0]?.id && !pathname.includes("/timelines/tag/");
  const link = (rel: string, name: string, id: string): string => {
    const query = new URLSearchParams(search);
    for (const old of ["max_id", "min_id", ...(rel === "prev" ? ["since_id"] : [])]) query.delete(old);
    query.set(name, keepsIds ? id : toDigits(id));
    return `<${origin()}${pathname}?${query}>; rel="${rel}"`;
  };
  // toot looks for `next` only at the start.
  if (next) headers.append("link", link("next", "max_id", next));
  if (prev) headers.append("link", link("prev", "min_id", prev));
  return items.map(present);
}
