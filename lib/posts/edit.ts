import { and, eq, isNotNull } from "drizzle-orm";
import { isLocal } from "@/lib/accounts/address";
import type { Resolver } from "@/lib/accounts/render";
import { parseOrRefuse, Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { db } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { type Poll, posts, votes } from "@/lib/db/schema/posts";
import { notify } from "@/lib/notifications/notify";
import { enqueue, transaction } from "@/lib/queue";
import { federateInTurn } from "@/lib/queue/turns";
import { type Draft, derivedSummary, draftSchema, renderDraft } from "./draft";
import { policyFor, quotePolicyOf } from "./policy";
import { isOver, sameChoices, scheduleClose } from "./polls";
import { lockPost, updatePost } from "./store";
import { type PostView, requireOwnPost } from "./view";
import { isShareable } from "./visibility";

/** A post as the draft that would make it, to fill an edit form or to change one field. */
export function draftOf(post: PostView): Draft {
  const upload = ({ id = "", alt }: { id?: string; alt: string }) => ({ id, alt });
  return {
    source: post.source,
    title: post.title ?? undefined,
    summary: post.summary === derivedSummary(post.html) ? undefined : (post.summary ?? undefined),
    warning: post.warning ?? undefined,
    sensitive: post.sensitive,
    language: post.language ?? undefined,
    visibility: post.visibility,
    tags: post.tags.filter((tag) => !post.html.includes(`"/tags/${encodeURIComponent(tag)}"`)),
    attachments: post.attachments.map(upload),
    cover: post.cover ? upload(post.cover) : undefined,
    details: post.details,
    quotePolicy: quotePolicyOf(post),
    poll: post.poll
      ? {
          options: post.poll.options.map(({ title }) => title),
          multiple: post.poll.multiple,
          seconds: 86_400,
        }
      : undefined,
  };
}

/** New options start a poll afresh, as on Mastodon. Otherwise its votes and its end stay. */
function editedPoll(old: Poll | null, edited: Poll | null): Poll | null {
  if (!old || !edited || sameChoices(old, edited)) return old;
  if (isOver(old)) throw new Refusal("The options of a poll that has ended cannot change.");
  return edited;
}

/** Replaces a post's content. Its type, visibility, parent and quote never change. */
export async function editPost(
  author: Actor,
  id: string,
  input: Draft,
  resolve?: Resolver,
): Promise<PostView> {
  const { id: postId, type, visibility } = await requireOwnPost(author, id);
  const draft = parseOrRefuse(draftSchema, input);
  const { content, link } = await renderDraft(author, { ...draft, visibility }, resolve);
  const policy = draft.quotePolicy && policyFor(draft.quotePolicy);
  if (content.type !== type)
    throw new Refusal(`An edit cannot turn this ${type} into a post of another type.`);
  await transaction(async (tx) => {
    const old = await lockPost(tx, postId);
    if (!old) return;
    const poll = editedPoll(old.poll, content.poll);
    if (poll !== old.poll) {
      await tx.delete(votes).where(eq(votes.postId, postId));
      await scheduleClose(tx, postId, poll);
    }
    const added = content.mentionIds.filter((mentionId) => !old.mentionIds.includes(mentionId));
    const card = old.card?.url === link ? old.card : null;
    // Whoever was mentioned has a copy, and must go on hearing of changes to it.
    const mentionIds = [...old.mentionIds, ...added];
    await updatePost(tx, postId, { ...content, poll, card, policy, mentionIds, editedAt: new Date() });
    await notify(tx, added, { type: "mention", actorId: author.id, postId });
    if (link && !card) await enqueue(tx, "link-card", { postId, url: link });
    await federateInTurn(tx, { kind: "post-edited", postId });
  });
  return requireOwnPost(author, postId);
}

export async function setPinned(author: Actor, id: string, pinned: boolean): Promise<void> {
  const post = await requireOwnPost(author, id);
  if (pinned === Boolean(post.pinnedAt)) return;
  if (pinned && !isShareable(post)) throw new Refusal("Only public and unlisted posts can be pinned.");
  const pins = await db.$count(posts, and(eq(posts.authorId, author.id), isNotNull(posts.pinnedAt)));
  if (pinned && pins >= limits.pinnedPosts)
    throw new Refusal(`At most ${limits.pinnedPosts} posts can be pinned.`);
  await transaction(async (tx) => {
    await updatePost(tx, post.id, { pinnedAt: pinned ? new Date() : null });
    if (isLocal(author))
      await federateInTurn(tx, { kind: pinned ? "post-pinned" : "post-unpinned", postId: post.id });
  });
}
