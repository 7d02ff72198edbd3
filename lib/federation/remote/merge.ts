import { isDeepStrictEqual } from "node:util";
import { eq, sql } from "drizzle-orm";
import { Refusal } from "@/lib/config/refusal";
import type { Db } from "@/lib/db";
import { likes, type Poll, type Post, posts, votes } from "@/lib/db/schema/posts";
import { notify } from "@/lib/notifications/notify";
import { sameChoices } from "@/lib/posts/polls";
import { type NewPost, notifyOfPost, updatePost } from "@/lib/posts/store";
import type { Proved } from "../proof";
import { quotedUri } from "./quotes";

type Context = { isUpdate: boolean; parent?: Post; quoted?: Post };

const total = (poll: Poll): number => poll.options.reduce((sum, option) => sum + option.votes, 0);

/** The part of a post that only its author's edit changes. The link to a quote comes and goes with consent. */
const wording = ({ title, summary, warning, html, attachments = [], poll, details }: NewPost): unknown => [
  [
    title,
    summary,
    warning,
    html?.replace(/<p class="quote-inline">.*/, ""),
    poll?.options.map((option) => option.title),
  ],
  Object.entries(details ?? {})
    .filter(([, value]) => value)
    .sort(),
  attachments.map(({ url, alt }) => [url, alt]),
];

/** Its server's totals, or what we hold ourselves if that is more. */
async function totals(tx: Db, id: string, { likesCount, boostsCount }: NewPost): Promise<Partial<NewPost>> {
  const boosts = sql`${posts.boostOfId} = ${id} and ${posts.deletedAt} is null`;
  return {
    ...(likesCount !== undefined && {
      likesCount: Math.max(likesCount, await tx.$count(likes, eq(likes.postId, id))),
    }),
    ...(boostsCount !== undefined && { boostsCount: Math.max(boostsCount, await tx.$count(posts, boosts)) }),
  };
}

/** Takes from a second copy of a post only what is newer, since copies arrive in any order. Returns the old row. */
export async function merge(
  tx: Db,
  proved: Proved,
  next: NewPost,
  { isUpdate, parent, quoted }: Context,
): Promise<Post> {
  const [old] = await tx.select().from(posts).where(eq(posts.uri, proved.id)).for("no key update");
  if (!old) throw new Error("The post was removed while it was being stored.");
  if (old.deletedAt) return old;
  if (old.authorId !== next.authorId || old.boostOfId)
    throw new Refusal("Only its author can change a post.", 403);

  const { type, url, title, summary, warning, sensitive, language, html, tags, emojis } = next;
  const { attachments, cover, card, poll, details, mentionIds = [], policy } = next;
  const revisedAt = next.revisedAt ?? new Date(0);
  const age = Number(old.revisedAt ?? old.editedAt ?? 0) - Number(revisedAt);
  const isCurrent = age <= 0 && (isUpdate || proved.by === "fetch");
  const isNewer = age < 0 || (isCurrent && (proved.by === "fetch" || !next.revisedAt));
  const change: Partial<NewPost> =
    isCurrent || isNewer ? { policy, ...(await totals(tx, old.id, next)) } : {};
  if (isNewer) {
    Object.assign(change, { type, url, title, summary, warning, sensitive, language, html, tags, emojis });
    Object.assign(change, { attachments, cover, card, poll, details, mentionIds, revisedAt });
    // A fetched copy that differs with no new `updated` was only rendered differently.
    if ((age < 0 || isUpdate) && !isDeepStrictEqual(wording(old), wording(next)))
      change.editedAt = next.revisedAt ?? new Date();
  }
  if (old.poll && poll && sameChoices(old.poll, poll)) {
    change.poll = {
      ...(total(poll) >= total(old.poll) ? poll : old.poll),
      closed: poll.closed || old.poll.closed,
    };
  } else if (old.poll && isNewer) await tx.delete(votes).where(eq(votes.postId, old.id));

  const { quoteId, quoteState, quoteAuthorization } = next;
  if (old.quoteState !== "rejected") {
    if (quoteState === "accepted") Object.assign(change, { quoteId, quoteState, quoteAuthorization });
    else if (quoteId && quoteId !== old.quoteId && (isNewer || !old.quoteId))
      Object.assign(change, { quoteId, quoteState, quoteAuthorization: null });
    else if (!quoteId && (isCurrent || isNewer) && !quotedUri(proved.json))
      Object.assign(change, { quoteId: null, quoteState: null, quoteAuthorization: null });
  }

  const isNews = old.quiet && !next.quiet;
  if (isNews) change.quiet = false;
  if (Object.keys(change).length > 0) await updatePost(tx, old.id, change);
  const post = { ...old, ...change } as Post;
  if (isNews && !isUpdate) await notifyOfPost(tx, post, parent, quoted);
  else if (!post.quiet) {
    const added = post.mentionIds.filter((id) => !old.mentionIds.includes(id));
    await notify(tx, added, { type: "mention", actorId: post.authorId, postId: post.id });
    if (post.quoteState !== old.quoteState)
      await notifyOfPost(tx, { ...post, mentionIds: [] }, undefined, quoted);
  }
  return old;
}
