import { Refusal } from "@/lib/config/refusal";
import { features } from "@/lib/db/schema/federation";
import { relationship } from "@/lib/follows/relationship";
import { enqueue, transaction } from "@/lib/queue";
import { sameOrigin } from "../json";
import { type Incoming, localAccount, requireId } from "./activity";

/** Mastodon asks before it puts an account in one of its Collections. */
export async function onFeatureRequest({ activity, actor }: Incoming): Promise<void> {
  const [account, collectionUri] = [await localAccount(activity.object), requireId(activity.instrument)];
  if (!sameOrigin(collectionUri, actor.uri ?? ""))
    throw new Refusal("The collection is not the sender's.", 403);
  const agrees = account.featurable && !(await relationship(account, actor)).blocking;
  const answer = { actorId: account.id, targetId: actor.id, requestUri: requireId(activity) };
  await transaction(async (tx) => {
    const [row] = agrees
      ? await tx
          .insert(features)
          .values({ actorId: account.id, collectorId: actor.id, collectionUri })
          .onConflictDoUpdate({ target: [features.actorId, features.collectionUri], set: { collectionUri } })
          .returning()
      : [];
    await enqueue(tx, "federate", { kind: "feature-answered", ...answer, featureId: row?.id });
  });
}
