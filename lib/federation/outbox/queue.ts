import { type Message, type MessageQueue, signJsonLd } from "@fedify/fedify";
import { eq } from "drizzle-orm";
import { actorUri } from "@/lib/accounts/address";
import { findByUri } from "@/lib/accounts/find";
import { db } from "@/lib/db";
import { isId } from "@/lib/db/columns";
import type { Actor } from "@/lib/db/schema/actors";
import { outgoing } from "@/lib/db/schema/federation";
import { getLogger } from "@/lib/logging";
import { currentTrace } from "@/lib/logging/trace";
import { localPostId } from "@/lib/posts/address";
import { enqueueAll, transaction } from "@/lib/queue";
import { contextLoader } from "../contexts";
import { recordIdentity } from "../identity";
import { keyUrl } from "../ids";
import { idOf, isType, type Json, nodes, parseJson, typesOf } from "../json";
import { keyPairsOf } from "../keys";
import { toWire } from "../wire";

/** A second letter with the same `id` is dropped. Deleting or undoing the row of `postId` ends its retries. */
type Marks = { id?: string; postId?: string };

/** Stores a body once, with a `deliver` job for each inbox. */
export async function queueLetter(
  sender: Actor,
  body: string,
  inboxes: string[],
  marks: Marks,
): Promise<void> {
  if (inboxes.length === 0) return;
  const activity = parseJson(Buffer.from(body));
  const [type = "Activity"] = typesOf(activity);
  await recordIdentity(inboxes);
  const outgoingId = await transaction(async (tx) => {
    const [row] = await tx
      .insert(outgoing)
      .values({
        ...marks,
        senderId: sender.id,
        type,
        body,
        inboxes: inboxes.length,
        traceId: currentTrace()?.traceId,
      })
      .onConflictDoNothing()
      .returning({ id: outgoing.id });
    if (!row) return undefined;
    // An Accept or a reply should not wait behind a large fan-out.
    const priority = inboxes.length > 100 ? -1 : 0;
    const jobs = inboxes.map((inbox) => ({
      payload: { outgoingId: row.id, inbox },
      group: new URL(inbox).host,
      priority,
    }));
    await enqueueAll(tx, "deliver", jobs);
    return row.id;
  });
  if (!outgoingId) return;
  getLogger("federation", "outbox").info("Sending {activityType} to {inboxes} inboxes", {
    activityType: type,
    activityId: idOf(activity),
    actor: idOf(activity.actor),
    outgoingId,
    inboxes: inboxes.length,
    direction: "out",
    activity,
  });
}

/** The row of a like, boost, follow or block, with which the id of its activity ends. */
function rowOf(act: Json | undefined): string | undefined {
  const id = idOf(act)?.split("/").at(-1);
  return act && isType(act, "Like", "Announce", "Follow", "Block") && isId(id) ? id : undefined;
}

/** Spells out one of our activities, and signs it inside so that other servers can forward it. */
export async function queueActivity(sender: Actor, jsonLd: unknown, inboxes: string[]): Promise<void> {
  const [activity, [{ privateKey }]] = [toWire(jsonLd), await keyPairsOf(sender)];
  const signed = await signJsonLd(activity, privateKey, keyUrl(sender), { contextLoader });
  // A Create shares its post's id, so a job that runs twice fans out once.
  const postId = activity.type === "Create" ? localPostId(idOf(activity.object) ?? "") : undefined;
  // A retry of the act could otherwise arrive after its Undo, and stay.
  const undone = activity.type === "Undo" && rowOf(nodes(activity.object)[0]);
  if (undone) await db.delete(outgoing).where(eq(outgoing.postId, undone));
  await queueLetter(sender, JSON.stringify(signed), inboxes, {
    id: postId,
    postId: postId ?? rowOf(activity),
  });
}

/** Takes the messages of one call of `sendActivity` or `forwardActivity`: the same activity, once for each inbox. */
async function enqueueMany(messages: readonly Message[]): Promise<void> {
  const letters = messages.filter((message) => message.type === "outbox");
  const [first, inboxes] = [letters[0], letters.map(({ inbox }) => inbox)];
  if (!first) return;
  // By its key, since the actor of a forwarded activity is someone else.
  const sender = await findByUri(first.keys[0]?.keyId.split("#")[0] ?? "");
  if (!sender || sender.uri) throw new Error("The queue takes only activities that a local account sends.");
  if (idOf((first.activity as Json).actor) === actorUri(sender))
    await queueActivity(sender, first.activity, inboxes);
  else await queueLetter(sender, JSON.stringify(first.activity), inboxes, {});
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
