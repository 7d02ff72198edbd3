import { and, eq } from "drizzle-orm";
import { isLocal } from "@/lib/accounts/address";
import type { Resolver } from "@/lib/accounts/render";
import { parseOrRefuse } from "@/lib/config/refusal";
import { db } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { posts } from "@/lib/db/schema/posts";
import { getLogger } from "@/lib/logging";
import { enqueue, transaction } from "@/lib/queue";
import { federateInTurn } from "@/lib/queue/turns";
import { type Draft, draftSchema, renderDraft } from "./draft";
import { policyFor, requirePermission } from "./policy";
import { scheduleClose } from "./polls";
import { insertPost, notifyOfPost } from "./store";
import { type PostView, requirePost } from "./view";
import { isShareable } from "./visibility";

async function publishedBefore(author: Actor, key: string): Promise<string> {
  const [post] = await db
    .select({ id: posts.id })
    .from(posts)
    .where(and(eq(posts.authorId, author.id), eq(posts.idempotencyKey, key)));
  return post?.id ?? "";
}

/** A server that states no quote policy would never answer. */
const mustAsk = ({ author, policy }: PostView): boolean => !isLocal(author) && (!policy || !!policy.quote);

/** The one way to publish, for the composer, the API and bots. The post and its jobs commit together. */
export async function publishPost(author: Actor, input: Draft, resolve?: Resolver): Promise<PostView> {
  const draft = parseOrRefuse(draftSchema, input);
  const parent = draft.replyToId ? await requirePost(author, draft.replyToId) : undefined;
  const quoted = draft.quoteId ? await requirePost(author, draft.quoteId) : undefined;
  if (parent) requirePermission(parent, "reply");
  if (quoted) requirePermission(quoted, "quote");
  const { content, link, groupId } = await renderDraft(author, draft, resolve);
  const repliedTo = parent && parent.authorId !== author.id ? [parent.authorId] : [];

  const id = await transaction(async (tx) => {
    const post = await insertPost(tx, {
      ...content,
      authorId: author.id,
      visibility: draft.visibility,
      mentionIds: [...new Set([...content.mentionIds, ...repliedTo])],
      replyToId: parent?.id,
      groupId: isShareable(draft) ? (parent?.groupId ?? groupId) : undefined,
      quoteId: quoted?.id,
      quoteState: quoted && (mustAsk(quoted) ? "pending" : "accepted"),
      policy: policyFor(draft.quotePolicy ?? author.quotePolicy),
      idempotencyKey: draft.idempotencyKey || undefined,
    });
    if (!post) return undefined;
    await notifyOfPost(tx, post, parent, quoted);
    await scheduleClose(tx, post.id, post.poll);
    if (link) await enqueue(tx, "link-card", { postId: post.id, url: link });
    await federateInTurn(tx, { kind: "post-created", postId: post.id });
    return post.id;
  });
  if (id) getLogger("posts").info("Published {type} {postId}", { type: content.type, postId: id });
  return requirePost(author, id ?? (await publishedBefore(author, draft.idempotencyKey ?? "")));
}
