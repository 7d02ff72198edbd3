import { Accept, Delete, PUBLIC_COLLECTION, QuoteRequest, Reject } from "@fedify/vocab";
import { requireActor } from "@/lib/accounts/find";
import { findPost } from "@/lib/posts/find";
import { acceptUnasked } from "@/lib/posts/quotes";
import { isShareable } from "@/lib/posts/visibility";
import type { ChangeOf } from "@/lib/queue/jobs";
import { activityUri, actorUrl, postUrl } from "../ids";
import { postObject, stampOf } from "../objects/post";
import { fetchProved } from "../proof";
import { storePost } from "../remote/posts";
import { load } from "./posts";
import { send, to } from "./send";

/** Asks for consent, if the post is a quote that waits for it. */
export async function sendQuoteRequest({ postId }: ChangeOf<"quote-pending">): Promise<void> {
  const post = await load(postId);
  const stored = post.quoteState === "pending" ? await findPost(post.quoteId) : undefined;
  if (!stored?.uri) return;
  const quoted = stored.policy ? stored : await load(await storePost(await fetchProved(stored.uri)));
  if (!quoted.policy?.quote) return acceptUnasked(post.id);
  // A private post is named but not enclosed: the quoted author is not among its readers.
  const instrument = isShareable(post) ? await postObject(post) : postUrl(post);
  const request = new QuoteRequest({
    id: activityUri("quote-request", post.id),
    actor: actorUrl(post.author),
    object: postUrl(quoted),
    instrument,
  });
  await send(post.author, request, to.accounts(quoted.authorId));
}

export async function sendQuoteAnswer(change: ChangeOf<"quote-answered">): Promise<void> {
  const [quoted, quoter] = [
    await load(change.quotedId, { evenDeleted: true }),
    await requireActor(change.targetId),
  ];
  const object = new QuoteRequest({
    id: new URL(change.requestUri),
    actor: actorUrl(quoter),
    object: postUrl(quoted),
    instrument: new URL(change.quoteUri),
  });
  const values = { id: activityUri("answer"), actor: actorUrl(quoted.author), to: actorUrl(quoter), object };
  const answer = change.quoteId
    ? new Accept({ ...values, result: postUrl(quoted, "quotes", change.quoteId) })
    : new Reject(values);
  await send(quoted.author, answer, to.accounts(quoter.id));
}

/** Consent is withdrawn by deleting its stamp. The quoter's server passes that on to the quote's readers. */
export async function sendQuoteWithdrawal({ postId }: ChangeOf<"quote-withdrawn">): Promise<void> {
  const quote = await load(postId);
  const quoted = await load(quote.quoteId ?? "", { evenDeleted: true });
  const deletion = new Delete({
    id: activityUri("withdraw", postId),
    actor: actorUrl(quoted.author),
    object: stampOf(quoted, quote),
    to: isShareable(quote) ? PUBLIC_COLLECTION : actorUrl(quote.author),
  });
  await send(
    quoted.author,
    deletion,
    to.accounts(quote.authorId),
    ...(isShareable(quote) ? [to.followersOf(quoted.author)] : []),
  );
}
