import { desc, eq } from "drizzle-orm";
import { Refusal } from "@/lib/config/refusal";
import { db } from "@/lib/db";
import { isId } from "@/lib/db/columns";
import { deliveries, failingHosts, outgoing } from "@/lib/db/schema/federation";
import { markAlive } from "@/lib/federation/outbox/hosts";
import { getBoss, queueEvents } from "@/lib/queue";
import { LANES } from "@/lib/queue/jobs";
import { debugLimits } from "./settings";

export const listFailingHosts = (): Promise<(typeof failingHosts.$inferSelect)[]> =>
  db.select().from(failingHosts).orderBy(desc(failingHosts.lastFailedAt)).limit(debugLimits.listedJobs);

/** Runs a failed job now, in the trace that it had. */
export async function retryJob(lane: string, id: string): Promise<void> {
  if (!Object.hasOwn(LANES, lane) || !isId(id)) throw new Refusal("There is no such job.", 404);
  const boss = await getBoss();
  const job = await boss.getJobById(lane, id);
  if (!job) throw new Refusal("That job has finished.", 404);
  // Otherwise a host that is paused, or that asked us to wait, would not be tried.
  if (lane === "deliver" && job.groupId) await markAlive(job.groupId);
  await boss.retry(lane, id);
  await boss.update(lane, undefined, { id, startAfter: new Date() });
  queueEvents.emit("enqueued");
}

/** How far a post's Create has got, or undefined when it has been sent nowhere. */
export async function deliveryProgress(
  postId: string,
): Promise<{ delivered: number; inboxes: number; traceId: string | null } | undefined> {
  const [row] = await db
    .select({
      delivered: db.$count(deliveries, eq(deliveries.outgoingId, outgoing.id)),
      inboxes: outgoing.inboxes,
      traceId: outgoing.traceId,
    })
    .from(outgoing)
    .where(eq(outgoing.postId, postId))
    .limit(1);
  return row?.inboxes ? row : undefined;
}
