import { isActive } from "@/lib/accounts/address";
import { findByUri, findLocal } from "@/lib/accounts/find";
import { env } from "@/lib/config/env";
import { Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { db } from "@/lib/db";
import { getLogger } from "@/lib/logging";
import { readBody } from "@/lib/net/body";
import { enqueue } from "@/lib/queue";
import { inboxBacklog } from "@/lib/queue/backlog";
import type { Jobs } from "@/lib/queue/jobs";
import { recordIdentity } from "../identity";
import { idOf, type Json, parseJson, typesOf } from "../json";
import { checkPeer } from "../request";
import { errorResponse } from "../respond";
import { enforceLimit, type Signature, verifySignature } from "../signature";

/** A host with more than this waiting goes behind the others. */
const FLOOD = 100;

const logger = getLogger("federation", "inbox");

/** What the log says about one request, filled in as far as it gets. */
type Visit = {
  activityType?: string;
  activityId?: string;
  actor?: string;
  peer?: string;
  activity?: Json;
  signature?: Signature;
};

const isFarewell = (activity: Json, actor: string): boolean =>
  typesOf(activity)[0] === "Delete" && idOf(activity.object) === actor;

/** The job for an activity whose sender has been proved, in one of three ways. */
function jobFor(activity: Json, sent: string, actor: string, signature: Signature): Jobs["inbox"] {
  if (signature.result === "verified") {
    if (signature.owner === actor) return { activity: sent };
    // Servers pass on replies and deletions with their author's signature inside. We ask the origin instead.
    if (activity.signature || activity.proof) return { activity: sent, forwarded: true };
    throw new Refusal("The key does not belong to the activity's actor.", 401);
  }
  // A deleted account's key is gone with it, and that 410 is itself the proof.
  if (isFarewell(activity, actor) && signature.keyIsGone && signature.keyId?.split("#")[0] === actor) {
    return { activity: JSON.stringify({ type: "Delete", actor, object: actor }) };
  }
  throw new Refusal(signature.reason, 401);
}

async function admit(request: Request, visit: Visit, username?: string): Promise<Response> {
  const body = await readBody(request, limits.activityBytes);
  const activity = parseJson(body);
  const [actor, activityType] = [idOf(activity.actor), typesOf(activity)[0]];
  if (!actor || !activityType) throw new Refusal("An activity needs a type and an actor.", 400);
  Object.assign(visit, {
    activity,
    activityType,
    activityId: idOf(activity),
    actor,
    peer: new URL(actor).host,
  });
  await checkPeer(new URL(actor));
  if (username !== undefined) {
    const owner = await findLocal(username);
    if (!owner || !isActive(owner))
      throw new Refusal("There is no such account.", owner?.deletedAt ? 410 : 404);
  }
  // Servers tell everyone of each deleted account. One that we never knew is not worth fetching a key for.
  if (isFarewell(activity, actor) && !(await findByUri(actor))) return new Response(null, { status: 202 });

  const started = performance.now();
  const signature = await verifySignature(request, body);
  const timing = `signature;dur=${(performance.now() - started).toFixed(2)}`;
  visit.signature = signature;
  const job = jobFor(activity, body.toString(), actor, signature);

  const sender = new URL(signature.result === "verified" ? signature.owner : actor);
  if (job.forwarded) await checkPeer(sender);
  const backlog = await inboxBacklog();
  const waiting = backlog.get(sender.host) ?? 0;
  if (waiting >= env().INBOX_BACKLOG)
    enforceLimit(`${waiting} activities from ${sender.host} are already waiting.`);
  backlog.set(sender.host, waiting + 1);
  await recordIdentity([sender.href]);
  await enqueue(db, "inbox", job, { group: sender.host, priority: waiting > FLOOD ? -1 : 0 });
  return new Response(null, { status: 202, headers: { "server-timing": timing } });
}

/** Does only what must come before the answer: size, blocklist, signature and one durable write. */
export async function receive(request: Request, username?: string): Promise<Response> {
  const visit: Visit = {};
  const response = await admit(request, visit, username).catch(errorResponse);
  const record = { ...visit, direction: "in", status: response.status };
  if (response.ok) logger.info("Accepted {activityType} from {peer}", record);
  else
    logger.warn("Refused a delivery with {status}: {reason}", {
      ...record,
      reason: (await response.clone().json()).error,
    });
  return response;
}
