import { unescape as decodePath } from "node:querystring";
import { and, inArray, isNotNull, isNull, not, type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import { requireActor } from "@/lib/accounts/find";
import { parseOrRefuse, Refusal } from "@/lib/config/refusal";
import { normalizeTag } from "@/lib/content/hashtags";
import { bookmarks } from "@/lib/db/schema/bookmarks";
import { likes, posts, postTags } from "@/lib/db/schema/posts";
import { wantProfile } from "@/lib/federation/backfill/request";
import { listMarked } from "@/lib/posts/bookmarks";
import {
  hasMedia,
  homeTimeline,
  localTimeline,
  pinnedPosts,
  postsWhere,
  profilePosts,
  tagTimeline,
} from "@/lib/timelines/lists";
import { toStatus, toTag } from "./entities";
import { inNoExclusiveList } from "./lists";
import { flag, names } from "./params";
import { paged, type Routes } from "./route";

const taggedAny = (tags: string[]): SQL =>
  sql`${posts.id} in (select ${postTags.postId} from ${postTags}
    where ${inArray(
      postTags.tag,
      tags.flatMap((tag) => normalizeTag(tag) ?? []),
    )})`;

const filters = z.object({
  local: flag,
  remote: flag,
  only_media: flag,
  exclude_replies: flag,
  exclude_reblogs: flag,
  tagged: names,
  all: names,
  none: names,
});

/** The filters that a request names, as a condition on `posts`. */
function filterOf(params: unknown): SQL | undefined {
  const { tagged = [], all = [], none = [], ...only } = parseOrRefuse(filters, params);
  return and(
    only.local ? isNull(posts.uri) : undefined,
    only.remote ? isNotNull(posts.uri) : undefined,
    only.only_media ? hasMedia : undefined,
    only.exclude_replies ? and(isNull(posts.replyToId), isNull(posts.replyToUri)) : undefined,
    only.exclude_reblogs ? isNull(posts.boostOfId) : undefined,
    ...[...tagged, ...all].map((tag) => taggedAny([tag])),
    none.length > 0 ? not(taggedAny(none)) : undefined,
  );
}

export const timelineRoutes: Routes = {
  "GET /api/v1/timelines/home read:statuses": (call) =>
    paged(
      call,
      (cursor) => homeTimeline(call.actor, cursor, { authors: inNoExclusiveList(call.actor) }),
      toStatus,
    ),
  "GET /api/v1/timelines/public read:statuses": (call) =>
    paged(call, (cursor) => localTimeline(call.viewer, cursor, filterOf(call.params)), toStatus),
  "GET /api/v1/timelines/tag/:id read:statuses": (call) => {
    const [tag, where] = [decodePath(call.id), filterOf(call.params)];
    const { any = [] } = parseOrRefuse(z.object({ any: names }), call.params);
    return paged(
      call,
      (cursor) =>
        any.length > 0
          ? postsWhere(call.viewer, and(taggedAny([tag, ...any]), where), cursor)
          : tagTimeline(call.viewer, tag, cursor, where),
      toStatus,
    );
  },
  "GET /api/v1/tags/:id public": ({ id }) => {
    const tag = normalizeTag(decodePath(id));
    if (!tag) throw new Refusal("That is not a hashtag.", 404);
    return toTag(tag);
  },
  "GET /api/v1/accounts/:id/statuses read:statuses": async (call) => {
    const author = await requireActor(call.id);
    await wantProfile(call.viewer, author);
    if (parseOrRefuse(z.object({ pinned: flag }), call.params).pinned)
      return (await pinnedPosts(call.viewer, author)).map(toStatus);
    return paged(
      call,
      (cursor) => profilePosts(call.viewer, author, "posts", cursor, filterOf(call.params)),
      toStatus,
    );
  },
  "GET /api/v1/bookmarks read:bookmarks": (call) =>
    paged(call, (cursor) => listMarked(bookmarks, call.actor, cursor), toStatus),
  "GET /api/v1/favourites read:favourites": (call) =>
    paged(call, (cursor) => listMarked(likes, call.actor, cursor), toStatus),
};
