import { isActive } from "@/lib/accounts/address";
import { findByUri } from "@/lib/accounts/find";
import { isRefusal, Refusal } from "@/lib/config/refusal";
import { getLogger } from "@/lib/logging";
import type { Jobs } from "@/lib/queue/jobs";
import { getFederation } from "../federation";
import { dateOf, idOf, isType, type Json, parseJson, sameOrigin, typesOf } from "../json";
import { markAlive } from "../outbox/hosts";
import { resolveActor } from "../remote/actors";
import { onAccept, onReject } from "./accept";
import type { Incoming } from "./activity";
import { onAnnounce } from "./announce";
import { onBlock } from "./block";
import { onCreate } from "./create";
import { onDelete } from "./delete";
import { onFeatureRequest } from "./feature-request";
import { onAdd, onRemove } from "./featured";
import { onFlag } from "./flag";
import { onFollow } from "./follow";
import { forwardReply } from "./forward";
import { entryOf, markDone, stands } from "./ledger";
import { onLike } from "./like";
import { listenersFor } from "./listen";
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
  ["FeatureRequest", onFeatureRequest],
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
  const listeners = listenersFor(getFederation(), activity);
  if (!handler && !listeners) throw new Refusal(`${typesOf(activity)} activities are not supported.`);
  if (!actorUri || (id && !sameOrigin(id, actorUri)))
    throw new Refusal("The activity is not on its actor's server.", 403);
  // Servers tell everyone of each deleted account. There is no need to fetch one that we never knew.
  const actor =
    isType(activity, "Delete") && idOf(activity.object) === actorUri
      ? await findByUri(actorUri)
      : await resolveActor(actorUri);
  // An account that its own server suspended can still be restored or deleted.
  const mayAct =
    actor && (isActive(actor) || (actor.suspendedAtOrigin && isType(activity, "Update", "Delete", "Undo")));
  if (!actor?.uri || !mayAct || actor.deletedAt)
    throw new Refusal("Its actor is unknown, blocked or gone.", 403);

  const undoable = isType(activity, ...UNDOABLE) && id;
  if (undoable && !stands(await markDone(actor, undoable, dateOf(activity.published))))
    throw new Refusal("The activity has been undone.");
  await handler?.({ activity, id, actor, dispatch: ({ json }) => dispatch(json) }).catch((error: unknown) => {
    // A listener may want what we have no use for.
    if (!listeners || !isRefusal(error) || error.status === 429) throw error;
  });
  await listeners?.(actor);
  // Its Undo may have run meanwhile, and found nothing to undo.
  if (undoable && !stands(await entryOf(actor, undoable))) await revert(actor, undoable);
}

export async function processActivity(job: Jobs["inbox"]): Promise<void> {
  const activity = parseJson(Buffer.from(job.activity));
  if (job.forwarded) await relay(activity, ({ json }) => dispatch(json));
  else {
    await markAlive(new URL(idOf(activity.actor) ?? "").host);
    await dispatch(activity);
    await forwardReply(activity, job.activity);
  }
  getLogger("federation", "handler").info("Handled {activityType}", { activityType: typesOf(activity)[0] });
}
