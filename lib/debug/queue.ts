import { desc, eq } from "drizzle-orm";
import { Refusal } from "@/lib/config/refusal";
import { db, pool } from "@/lib/db";
import { isId } from "@/lib/db/columns";
import { deliveries, failingHosts, outgoing } from "@/lib/db/schema/federation";
import { markAlive } from "@/lib/federation/outbox/hosts";
import { getBoss, queueEvents } from "@/lib/queue";
import { LANES } from "@/lib/queue/jobs";

const LISTED = 100;

type LaneDepth = {
  lane: string;
  due: number;
  running: number;
  later: number;
  failed: number;
  oldestMs: number | null;
};

/** Never the payload, which may hold a post that is not public. */
type FailedJob = {
  id: string;
  lane: string;
  name: string;
  host: string | null;
  traceId: string | null;
  attempts: number;
  error: string | null;
  /** Null once the queue has given up. */
  nextAttempt: Date | null;
};

export async function laneDepths(): Promise<LaneDepth[]> {
  const { rows } = await pool.query<LaneDepth>(
    `select lane,
            count(*) filter (where state < 'active' and start_after <= now())::int as due,
            count(*) filter (where state = 'active')::int as running,
            count(*) filter (where state < 'active' and start_after > now())::int as later,
            count(*) filter (where state = 'failed')::int as failed,
            extract(epoch from now() - min(start_after) filter (where state < 'active' and start_after <= now()))::float * 1000 as "oldestMs"
       from unnest($1::text[]) with ordinality as lanes (lane, place) left join pgboss.job on name = lane
      group by lane, place order by place`,
    [Object.keys(LANES)],
  );
  return rows;
}

/** Jobs that were given up on, then those that wait for another attempt. */
export async function failedJobs(): Promise<FailedJob[]> {
  const { rows } = await pool.query<FailedJob>(
    `select id, name as lane, data ->> 'name' as name, group_id as host, data #>> '{trace,traceId}' as "traceId",
            retry_count + 1 as attempts, coalesce(output ->> 'message', output #>> '{value,message}') as error,
            case when state = 'retry' then start_after end as "nextAttempt"
       from pgboss.job where state in ('retry', 'failed') order by state desc, created_on desc limit $1`,
    [LISTED],
  );
  return rows;
}

export const listFailingHosts = (): Promise<(typeof failingHosts.$inferSelect)[]> =>
  db.select().from(failingHosts).orderBy(desc(failingHosts.lastFailedAt)).limit(LISTED);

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
