import { z } from "zod";
import { origin } from "@/lib/config/env";
import { parseOrRefuse } from "@/lib/config/refusal";
import type { Cursor, Page } from "@/lib/db/paging";
import type { Actor } from "@/lib/db/schema/actors";
import { optional } from "./params";

export type Call = {
  request: Request;
  params: unknown;
  /** What stood for `:id` in the path. */
  id: string;
  viewer: Actor | undefined;
  /** The same account, but reading this answers 401 when there is no token. */
  actor: Actor;
};

/** Keyed by method and path, as in "GET /api/v1/statuses/:id". What is not a Response is sent as JSON. */
export type Routes = Record<string, (call: Call) => unknown>;

const MAX_PAGE_SIZE = 80;

const cursorId = optional(z.uuid());
const paging = z.object({
  max_id: cursorId,
  since_id: cursorId,
  min_id: cursorId,
  limit: optional(z.coerce.number().int().min(1)),
});

/** One page of a list, newest first, with a Link header that leads to the next. */
export async function paged<T extends { id: string }>(
  { request, params }: Call,
  load: (cursor: Cursor) => Promise<Page<T>>,
  present: (item: T) => unknown,
  wanted: (item: T) => boolean = () => true,
): Promise<Response> {
  const { max_id, since_id, min_id, limit } = parseOrRefuse(paging, params);
  const { items, next } = await load({ before: max_id, limit: limit && Math.min(limit, MAX_PAGE_SIZE) });
  const floor = since_id ?? min_id ?? "";
  const response = Response.json(items.filter((item) => item.id > floor && wanted(item)).map(present));
  if (next && next > floor) {
    const { pathname, searchParams } = new URL(request.url);
    searchParams.set("max_id", next);
    response.headers.set("link", `<${origin()}${pathname}?${searchParams}>; rel="next"`);
  }
  return response;
}
