import { Accept, Delete, PUBLIC_COLLECTION, Reject } from "@fedify/vocab";
import { eq } from "drizzle-orm";
import { requireActor } from "@/lib/accounts/find";
import { db } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { features } from "@/lib/db/schema/federation";
import type { ChangeOf } from "@/lib/queue/jobs";
import { activityUri, actorUrl } from "../ids";
import { featureStamp } from "../objects/actor";
import { send, to } from "./send";

export async function sendFeatureAnswer(change: ChangeOf<"feature-answered">): Promise<void> {
  const [actor, asker] = [await requireActor(change.actorId), await requireActor(change.targetId)];
  const values = {
    id: activityUri("answer"),
    actor: actorUrl(actor),
    to: actorUrl(asker),
    object: new URL(change.requestUri),
  };
  const result = change.featureId && actorUrl(actor, "features", change.featureId);
  await send(actor, result ? new Accept({ ...values, result }) : new Reject(values), to.accounts(asker.id));
}

/** Takes an account out of every Collection that it had agreed to. */
export async function withdrawFeatures(actor: Actor): Promise<void> {
  for (const row of await db.select().from(features).where(eq(features.actorId, actor.id))) {
    const values = { id: activityUri("withdraw", row.id), actor: actorUrl(actor), to: PUBLIC_COLLECTION };
    await send(
      actor,
      new Delete({ ...values, object: featureStamp(actor, row) }),
      to.accounts(row.collectorId),
    );
    await db.delete(features).where(eq(features.id, row.id));
  }
}
