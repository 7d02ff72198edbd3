import { and, eq } from "drizzle-orm";
import { isActive } from "@/lib/accounts/address";
import { findByUri } from "@/lib/accounts/find";
import { Refusal } from "@/lib/config/refusal";
import { db } from "@/lib/db";
import { withdrawn } from "@/lib/db/schema/federation";
import { getLogger } from "@/lib/logging";
import type { Jobs } from "@/lib/queue/jobs";
import { idOf, isType, type Json, sameOrigin, typesOf } from "../json";
import { markAlive } from "../outbox/hosts";
import { resolveActor } from "../remote/actors";
import { onAccept, onReject } from "./accept";
import type { Incoming } from "./activity";
import { onAnnounce } from "./announce";
import { onBlock } from "./block";
import { onCreate } from "./create";
import { onDelete } from "./delete";
import { onAdd, onRemove } from "./featured";
import { onFlag } from "./flag";
import { onFollow } from "./follow";
import { onLike } from "./like";
import { onMove } from "./move";
import { onQuoteRequest } from "./quote-request";
import { relay } from "./relay";
import { onUndo, revert } from "./undo";
import { onUpdate } from "./update";

/** Each must be safe to run twice, at once and out of order. A Refusal drops the activity; other errors retry it. */
const HANDLERS = new Map<string, (incoming: Incoming) => Promise<void>>([
  ["Accept", onAccept],
  ["Add", onAdd],
  ["Announce", onAnnounce],
  ["Block", onBlock],
  ["Create", onCreate],
  ["Delete", onDelete],
  ["EmojiReact", onLike],
  ["Flag", onFlag],
  ["Follow", onFollow],
  ["Like", onLike],
  ["Move", onMove],
  ["QuoteRequest", onQuoteRequest],
  ["Reject", onReject],
  ["Remove", onRemove],
  ["Undo", onUndo],
  ["Update", onUpdate],
]);

const UNDOABLE = ["Announce", "Block", "EmojiReact", "Follow", "Like"];

/** Runs an activity that is known to come from its actor. */
async function dispatch(activity: Json): Promise<void> {
  const [id, actorUri = ""] = [idOf(activity), idOf(activity.actor)];
  const handler = typesOf(activity)
    .map((type) => HANDLERS.get(type))
    .find(Boolean);
  if (!handler) throw new Refusal(`${typesOf(activity)} activities are not supported.`);
  if (!actorUri || (id && !sameOrigin(id, actorUri)))
    throw new Refusal("The activity is not on its actor's server.", 403);
  // Servers tell everyone of each deleted account. There is no need to fetch one that we never knew.
  const actor =
    isType(activity, "Delete") && idOf(activity.object) === actorUri
      ? await findByUri(actorUri)
      : await resolveActor(actorUri);
  if (!actor?.uri || !isActive(actor)) throw new Refusal("Its actor is unknown, blocked or gone.", 403);

  const isUndone = async (): Promise<boolean> =>
    !!id &&
    isType(activity, ...UNDOABLE) &&
    (await db.$count(withdrawn, and(eq(withdrawn.actorId, actor.id), eq(withdrawn.uri, id)))) > 0;
  if (await isUndone()) throw new Refusal("The activity has been undone.");
  await handler({ activity, id, actor, dispatch });
  // Its Undo may have run meanwhile, and found nothing to undo.
  if (id && (await isUndone())) await revert(actor, id);
}

export async function processActivity(job: Jobs["inbox"]): Promise<void> {
  const activity = JSON.parse(job.activity) as Json;
  if (job.forwarded) await relay(activity, dispatch);
  else {
    await markAlive(new URL(idOf(activity.actor) ?? "").host);
    await dispatch(activity);
  }
  getLogger("federation", "handler").info("Handled {activityType}", { activityType: typesOf(activity)[0] });
}
