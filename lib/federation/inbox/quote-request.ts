import { Refusal } from "@/lib/config/refusal";
import { db } from "@/lib/db";
import { findPost } from "@/lib/posts/find";
import { enqueue } from "@/lib/queue";
import { fetchProved, signedBy } from "../proof";
import { storePost } from "../remote/posts";
import { type Incoming, knownPost, requireId } from "./activity";

/** Storing the quoting post decides the matter: see `readConsent`. This only sends the answer. */
export async function onQuoteRequest({ activity, actor }: Incoming): Promise<void> {
  const requestUri = requireId(activity);
  const quoted = await knownPost(activity.object);
  if (quoted.uri) throw new Refusal("The quoted post is not ours.", 404);
  const proved =
    signedBy(actor, activity.instrument) ??
    (await fetchProved(requireId(activity.instrument), quoted.author));
  if (proved.owner !== actor.uri) throw new Refusal("Only its author can make a post a quote.", 403);
  const [quoteUri, quote] = [
    proved.id,
    await findPost(await storePost(proved, { sentIn: "Create", quoting: quoted })),
  ];
  const accepted = quote?.quoteId === quoted.id && quote.quoteState === "accepted";
  const answer = { actorId: quoted.authorId, targetId: actor.id, quotedId: quoted.id, quoteUri, requestUri };
  await enqueue(db, "federate", {
    kind: "quote-answered",
    ...answer,
    quoteId: accepted ? quote.id : undefined,
  });
}
