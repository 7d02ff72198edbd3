import { eq } from "drizzle-orm";
import { Refusal } from "@/lib/config/refusal";
import type { Db } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { notifications } from "@/lib/db/schema/social";
import { unnotify } from "@/lib/notifications/notify";
import { enqueue, transaction } from "@/lib/queue";
import { findPost } from "./find";
import { lockPost, updatePost } from "./store";

async function settle(tx: Db, postId: string, accepted: boolean, stamp?: string): Promise<boolean> {
  const post = await lockPost(tx, postId);
  const [quoteState, quoteAuthorization] = [accepted ? "accepted" : "rejected", stamp ?? null] as const;
  if (!post || post.quoteState === "rejected") return false;
  if (post.quoteState === quoteState && (post.quoteAuthorization || !stamp)) return false;
  // Mastodon keeps a quote that an Update leaves out, unless the post's `updated` has moved on.
  const revisedAt = accepted || post.uri ? undefined : new Date();
  await updatePost(tx, postId, { quoteState, quoteAuthorization, revisedAt });
  if (!accepted) await unnotify(tx, post.authorId, ["quote"], eq(notifications.postId, postId));
  if (!post.uri) await enqueue(tx, "federate", { kind: "post-edited", postId });
  return true;
}

/** Records the quoted author's answer: a stamp of consent, or none. A refusal is final. */
export async function settleQuote(postId: string, stamp: string | undefined): Promise<void> {
  await transaction((tx) => settle(tx, postId, Boolean(stamp), stamp));
}

/** Shows a quote of a post whose server has no notion of consent. */
export async function acceptUnasked(postId: string): Promise<void> {
  await transaction((tx) => settle(tx, postId, true));
}

/** Takes the author's post out of someone else's quote of it, here and on other servers. */
export async function withdrawQuote(author: Actor, quoteId: string): Promise<void> {
  const quote = await findPost(quoteId);
  if (!quote || (await findPost(quote.quoteId))?.authorId !== author.id)
    throw new Refusal("That post does not quote one of yours.", 404);
  await transaction(async (tx) => {
    if (await settle(tx, quote.id, false))
      await enqueue(tx, "federate", { kind: "quote-withdrawn", postId: quote.id });
  });
}
