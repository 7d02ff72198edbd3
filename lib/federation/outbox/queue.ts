import type { Message, MessageQueue } from "@fedify/fedify";
import { findByUri } from "@/lib/accounts/find";
import { outgoing } from "@/lib/db/schema/federation";
import { getLogger } from "@/lib/logging";
import { currentTrace } from "@/lib/logging/trace";
import { localPostId } from "@/lib/posts/address";
import { enqueueAll, transaction } from "@/lib/queue";
import { recordIdentity } from "../identity";
import { idOf, type Json, typesOf } from "../json";

/** Takes the messages of one `sendActivity` call: the same signed activity, once for each inbox. */
async function enqueueMany(messages: readonly Message[]): Promise<void> {
  const letters = messages.filter((message) => message.type === "outbox");
  const activity = letters[0]?.activity as Json | undefined;
  const sender = await findByUri(idOf(activity?.actor) ?? "");
  if (!activity || !sender) throw new Error("The queue takes only activities that a local account sends.");
  const [type = "Activity"] = typesOf(activity);
  const postId = type === "Create" ? localPostId(idOf(activity.object) ?? "") : undefined;
  await recordIdentity();
  await transaction(async (tx) => {
    const values = { senderId: sender.id, type, body: JSON.stringify(activity), inboxes: letters.length };
    // A Create shares its post's id, so a job that runs twice fans out once.
    const [row] = await tx
      .insert(outgoing)
      .values({ ...values, id: postId, postId, traceId: currentTrace()?.traceId })
      .onConflictDoNothing()
      .returning({ id: outgoing.id });
    if (!row) return;
    // An Accept or a reply should not wait behind a large fan-out.
    const priority = letters.length > 100 ? -1 : 0;
    const jobs = letters.map(({ inbox }) => ({
      payload: { outgoingId: row.id, inbox },
      group: new URL(inbox).host,
      priority,
    }));
    await enqueueAll(tx, "deliver", jobs);
  });
  const record = {
    activityType: type,
    activityId: idOf(activity),
    actor: idOf(activity.actor),
    inboxes: letters.length,
  };
  getLogger("federation", "outbox").info("Sending {activityType} to {inboxes} inboxes", {
    ...record,
    direction: "out",
    activity,
  });
}

/**
 * Fedify's outgoing queue, in Postgres. Fedify's own messages repeat the activity and the sender's private
 * key for each inbox; this stores the activity once and no key, and `deliver.ts` does the sending.
 */
export const outboxQueue: MessageQueue = {
  nativeRetrial: true,
  enqueue: (message: Message) => enqueueMany([message]),
  enqueueMany,
  listen: () => Promise.reject(new Error("The worker in lib/queue runs these jobs.")),
};
