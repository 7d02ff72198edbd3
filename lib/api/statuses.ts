import { and, eq } from "drizzle-orm";
import { z } from "zod";
import { parseOrRefuse, Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { db } from "@/lib/db";
import { type Actor, QUOTE_POLICIES } from "@/lib/db/schema/actors";
import { posts } from "@/lib/db/schema/posts";
import { wantThread } from "@/lib/federation/backfill/request";
import { resolverFor } from "@/lib/federation/resolve";
import { setBookmarked } from "@/lib/posts/bookmarks";
import { deletePost } from "@/lib/posts/delete";
import type { Draft } from "@/lib/posts/draft";
import { draftOf, editPost, setPinned } from "@/lib/posts/edit";
import { vote } from "@/lib/posts/polls";
import { publishPost } from "@/lib/posts/publish";
import { boost, like, reactors, unboost, unlike } from "@/lib/posts/reactions";
import { getPost, requireOwnPost, requirePost, toViews } from "@/lib/posts/view";
import { getThread } from "@/lib/timelines/thread";
import { lacks } from "./absent";
import { type Entity, toAccount, toPoll, toStatus } from "./entities";
import { flag, list, optional, text } from "./params";
import { type Call, paged, type Routes } from "./route";
import { defaultsOf, PRIVACIES } from "./state";

const statusParams = z.object({
  status: text,
  spoiler_text: text,
  sensitive: flag,
  language: text,
  visibility: optional(z.enum(PRIVACIES)),
  in_reply_to_id: optional(z.string()),
  quoted_status_id: optional(z.string()),
  quote_approval_policy: optional(z.enum(QUOTE_POLICIES)),
  media_ids: list(z.string()),
  media_attributes: list(z.object({ id: z.string(), description: text })),
  poll: optional(
    z.object({
      options: list(z.string()),
      expires_in: z.coerce.number("is needed, in seconds"),
      multiple: flag,
    }),
  ),
  // Ignoring this would publish at once what was meant for later.
  scheduled_at: optional(z.never("is not supported")),
  // Ours, for articles.
  title: text,
  summary: text,
  cover_id: optional(z.string()),
  tags: list(z.string()),
  // Ours, for post types that you add.
  details: optional(z.record(z.string(), z.string())),
});

/** What the request leaves out is taken from `old`. */
function toDraft(params: unknown, old: Draft = {}): Draft {
  const { poll, visibility, ...given } = parseOrRefuse(statusParams, params);
  const altOf = (id: string): string | undefined =>
    given.media_attributes?.find((media) => media.id === id)?.description ??
    old.attachments?.find((media) => media.id === id)?.alt;
  return {
    source: given.status ?? old.source,
    title: given.title ?? old.title,
    summary: given.summary ?? old.summary,
    warning: given.spoiler_text ?? old.warning,
    sensitive: given.sensitive ?? old.sensitive,
    language: given.language ?? old.language,
    tags: given.tags ?? old.tags,
    visibility: visibility === "private" ? "followers" : visibility,
    attachments: (given.media_ids ?? old.attachments?.map(({ id }) => id))?.map((id) => ({
      id,
      alt: altOf(id),
    })),
    cover: given.cover_id ? { id: given.cover_id } : old.cover,
    poll: poll
      ? { options: poll.options ?? [], seconds: poll.expires_in, multiple: poll.multiple }
      : old.poll,
    details: { ...old.details, ...given.details },
    replyToId: given.in_reply_to_id,
    quoteId: given.quoted_status_id,
    quotePolicy: given.quote_approval_policy ?? old.quotePolicy,
  };
}

/** A route that acts on a post and answers with its new state. */
const action =
  (run: (actor: Actor, id: string) => Promise<void>) =>
  async ({ actor, id }: Call): Promise<Entity> => {
    await run(actor, id);
    return toStatus(await requirePost(actor, id));
  };

async function showPoll({ viewer, id }: Call): Promise<Entity> {
  const poll = toPoll(await requirePost(viewer, id));
  if (!poll) throw new Refusal("There is no such poll.", 404);
  return poll;
}

const whoReacted = (kind: "like" | "boost") => async (call: Call) => {
  const post = await requirePost(call.viewer, call.id);
  return paged(call, (cursor) => reactors(call.viewer, post, kind, cursor), toAccount);
};

export const statusRoutes: Routes = {
  "POST /api/v1/statuses write:statuses": async ({ actor, params, request }) => {
    const idempotencyKey = request.headers.get("idempotency-key") ?? undefined;
    const { privacy, sensitive, language } = await defaultsOf(actor);
    const { visibility = privacy } = parseOrRefuse(statusParams.pick({ visibility: true }), params);
    const draft = toDraft({ ...Object(params), visibility }, { language: language ?? undefined });
    if (draft.attachments?.length) draft.sensitive ??= sensitive;
    return toStatus(await publishPost(actor, { ...draft, idempotencyKey }, resolverFor(actor)));
  },
  "GET /api/v1/statuses/:id read:statuses": async ({ viewer, id }) =>
    toStatus((await getPost(viewer, id)) ?? (await requirePost(viewer, id))),
  "PUT /api/v1/statuses/:id write:statuses": async ({ actor, id, params }) => {
    const draft = toDraft(params, draftOf(await requireOwnPost(actor, id)));
    return toStatus(await editPost(actor, id, draft, resolverFor(actor)));
  },
  "DELETE /api/v1/statuses/:id write:statuses": async ({ actor, id }) => {
    const post = await deletePost(actor, id);
    return { ...toStatus(post), text: post.source };
  },
  "GET /api/v1/statuses/:id/source read:statuses": async ({ actor, id }) => {
    const post = await requireOwnPost(actor, id);
    return { id: post.id, text: post.source, spoiler_text: post.warning ?? "" };
  },
  "GET /api/v1/statuses/:id/context read:statuses": async ({ viewer, id }) => {
    const post = await requirePost(viewer, id);
    await wantThread(viewer, post);
    // A context has no second page.
    const { ancestors, replies } = await getThread(viewer, post, undefined, limits.threadReplies);
    return { ancestors: ancestors.map(toStatus), descendants: replies.map(toStatus) };
  },
  // Earlier versions are not kept.
  "GET /api/v1/statuses/:id/history read:statuses": async ({ viewer, id }) => {
    const post = await requirePost(viewer, id);
    return [{ ...toStatus(post), created_at: post.editedAt ?? post.publishedAt }];
  },
  "GET /api/v1/statuses/:id/favourited_by read:accounts": whoReacted("like"),
  "GET /api/v1/statuses/:id/reblogged_by read:accounts": whoReacted("boost"),
  "POST /api/v1/statuses/:id/bookmark write:bookmarks": action((actor, id) => setBookmarked(actor, id, true)),
  "POST /api/v1/statuses/:id/unbookmark write:bookmarks": action((actor, id) =>
    setBookmarked(actor, id, false),
  ),
  "POST /api/v1/statuses/:id/favourite write:favourites": action(like),
  "POST /api/v1/statuses/:id/unfavourite write:favourites": action(unlike),
  "POST /api/v1/statuses/:id/reblog write:statuses": async ({ actor, id, params }) => {
    // Ignoring this would show to everyone what was meant for followers.
    if (["private", "direct"].includes(Object(params).visibility)) throw lacks("private boosts");
    await boost(actor, id);
    const own = and(eq(posts.boostOfId, (await requirePost(actor, id)).id), eq(posts.authorId, actor.id));
    return (await toViews(actor, await db.select().from(posts).where(own))).map(toStatus)[0];
  },
  "POST /api/v1/statuses/:id/unreblog write:statuses": action(unboost),
  "POST /api/v1/statuses/:id/pin write:accounts": action((actor, id) => setPinned(actor, id, true)),
  "POST /api/v1/statuses/:id/unpin write:accounts": action((actor, id) => setPinned(actor, id, false)),
  "GET /api/v1/polls/:id read:statuses": showPoll,
  "POST /api/v1/polls/:id/votes write:statuses": async (call) => {
    const { choices = [] } = parseOrRefuse(z.object({ choices: list(z.coerce.number().int()) }), call.params);
    await vote(call.actor, call.id, choices);
    return showPoll(call);
  },
};
