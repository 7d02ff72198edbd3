import { z } from "zod";
import { parseOrRefuse } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { normalizeTag } from "@/lib/content/hashtags";
import type { Actor } from "@/lib/db/schema/actors";
import { search } from "@/lib/federation/resolve";
import { relationship } from "@/lib/follows/relationship";
import type { PostView } from "@/lib/posts/view";
import { limitSearches, searchAccounts, searchPosts, searchTags } from "@/lib/search";
import { toAccount, toStatus, toTag } from "./entities";
import { flag, optional } from "./params";
import { type Call, type Routes, readCursor } from "./route";

const kinds = z.enum(["accounts", "statuses", "hashtags"]);
type Kind = z.infer<typeof kinds>;

const searchParams = z.object({
  q: z.string("is needed").trim(),
  resolve: flag,
  following: flag,
  account_id: optional(z.guid()),
  offset: optional(z.coerce.number().int().min(0).max(10_000)),
});

/** What the query names exactly comes first, and then what holds its words. */
async function find(
  call: Call,
  only?: Kind,
): Promise<{ accounts: Actor[]; statuses: PostView[]; hashtags: string[] }> {
  const { q, resolve = false, following, account_id, offset = 0 } = parseOrRefuse(searchParams, call.params);
  const viewer = resolve ? call.actor : call.viewer;
  await limitSearches(viewer, call.request.headers);
  const { limit = limits.pageSize, ...cursor } = readCursor(call.params);
  const isFirstPage = !offset && !cursor.before;
  const { actor, post } = isFirstPage && only !== "hashtags" ? await search(viewer, q, { resolve }) : {};
  const isExcluded = following && actor && !(viewer && (await relationship(viewer, actor)).following);
  const tag = isFirstPage && (q.startsWith("#") || only === "hashtags") ? normalizeTag(q) : undefined;

  const asks = (kind: Kind): boolean => Boolean(q) && (only ?? kind) === kind && !/^https?:\/\//i.test(q);
  const accounts = asks("accounts") ? await searchAccounts(viewer, q, { limit, offset, following }) : [];
  const posts =
    asks("statuses") && (await searchPosts(viewer, q, { ...cursor, limit, offset, authorId: account_id }));
  const tags = asks("hashtags") ? await searchTags(viewer, q, { limit, offset }) : [];

  const leading = <T extends { id: string }>(kind: Kind, exact: T | undefined, rest: T[]): T[] =>
    exact && (only ?? kind) === kind
      ? [exact, ...rest.filter(({ id }) => id !== exact.id)].slice(0, limit)
      : rest;
  return {
    accounts: leading("accounts", isExcluded ? undefined : actor, accounts),
    statuses: leading("statuses", post, posts ? posts.items : []),
    // One that nobody has used goes last, or an app would complete half a hashtag with itself.
    hashtags: tag && asks("hashtags") ? [...new Set([...tags, tag])].slice(0, limit) : tags,
  };
}

export const searchRoutes: Routes = {
  "GET /api/v2/search read:search": async (call) => {
    const { type } = parseOrRefuse(z.object({ type: optional(kinds) }), call.params);
    const { accounts, statuses, hashtags } = await find(call, type);
    return {
      accounts: accounts.map(toAccount),
      statuses: statuses.map(toStatus),
      hashtags: hashtags.map(toTag),
    };
  },
  "GET /api/v1/accounts/search read:accounts": async (call) =>
    (await find(call, "accounts")).accounts.map(toAccount),
};
