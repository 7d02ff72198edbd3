import { Refusal } from "@/lib/config/refusal";
import { db } from "@/lib/db";
import { findPost } from "@/lib/posts/find";
import { enqueue } from "@/lib/queue";
import { fetchObject } from "../remote/fetch";
import { storePost } from "../remote/posts";
import { type Incoming, knownPost, ownObject, requireId } from "./activity";

/** Storing the quoting post decides the matter: see `mayQuote`. This only sends the answer. */
export async function onQuoteRequest({ activity, actor }: Incoming): Promise<void> {
  const [requestUri, quoteUri] = [requireId(activity), requireId(activity.instrument)];
  const quoted = await knownPost(activity.object);
  if (quoted.uri) throw new Refusal("The quoted post is not ours.", 404);
  const json = ownObject(activity.instrument, actor) ?? (await fetchObject(quoteUri, quoted.author));
  const quote = await findPost(await storePost({ quote: activity.object, ...json }));
  const accepted =
    quote?.authorId === actor.id && quote.quoteId === quoted.id && quote.quoteState === "accepted";
  const answer = { actorId: quoted.authorId, targetId: actor.id, quotedId: quoted.id, quoteUri, requestUri };
  await enqueue(db, "federate", {
    kind: "quote-answered",
    ...answer,
    quoteId: accepted ? quote.id : undefined,
  });
}
