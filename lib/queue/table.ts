// All our SQL on pg-boss's own table, for what its API cannot do. table.test.ts fails if an upgrade breaks any.
import type { PoolClient } from "pg";
import { LANES, type Lane } from "@/lib/config/lanes";
import { pool } from "@/lib/db";

/** For backups, which copy whatever columns it has. */
export const JOB_TABLE = "pgboss.job";

/** When there will next be work: a waiting job's start, or the time at which a running one is given up on. */
export async function nextDue(): Promise<Date | undefined> {
  const { rows } = await pool.query<{ due: Date | null }>(
    `select min(case when state = 'active' then greatest(started_on + expire_seconds * interval '1s', now()) + interval '10s'
                     else start_after end) as due
       from pgboss.job where state <= 'active' and name = any($1)`,
    [Object.keys(LANES)],
  );
  return rows[0]?.due ?? undefined;
}

export async function waitingByGroup(lane: Lane): Promise<Map<string, number>> {
  const { rows } = await pool.query<{ id: string; jobs: number }>(
    "select group_id as id, count(*)::int as jobs from pgboss.job where name = $1 and state < 'active' group by 1",
    [lane],
  );
  return new Map(rows.map(({ id, jobs }) => [id, jobs]));
}

/** Deletes a group's jobs of one name and gives their payloads, for a test to run them itself. */
export async function takeJobs<Payload>(name: string, group: string): Promise<Payload[]> {
  const { rows } = await pool.query<{ payload: Payload }>(
    "delete from pgboss.job where data->>'name' = $1 and group_id = $2 returning data->'payload' as payload",
    [name, group],
  );
  return rows.map(({ payload }) => payload);
}

export async function analyse(): Promise<void> {
  await pool.query("analyze (skip_locked) pgboss.job (name, state, blocked, start_after)");
}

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
export async function failedJobs(limit: number): Promise<FailedJob[]> {
  const { rows } = await pool.query<FailedJob>(
    `select id, name as lane, data ->> 'name' as name, group_id as host, data #>> '{trace,traceId}' as "traceId",
            retry_count + 1 as attempts, coalesce(output ->> 'message', output #>> '{value,message}') as error,
            case when state = 'retry' then start_after end as "nextAttempt"
       from pgboss.job where state in ('retry', 'failed') order by state desc, created_on desc limit $1`,
    [limit],
  );
  return rows;
}

/** pg-boss neither runs a cancelled job nor, while it has no end time, deletes it. */
const SET_ASIDE = "state = 'cancelled' and completed_on is null";

/** Takes a running job out of the queue, without using up an attempt. */
export async function setAside(lane: Lane, id: string, kind: string): Promise<void> {
  await pool.query(
    "update pgboss.job set state = 'cancelled', started_on = null, output = $3 where name = $1 and id = $2",
    [lane, id, { kind }],
  );
}

export async function putBackSetAside(): Promise<void> {
  await pool.query(
    `update pgboss.job set state = 'created', start_after = now(), keep_until = now() + (keep_until - start_after)
      where ${SET_ASIDE}`,
  );
}

export async function countSetAside(): Promise<{ kind: string; jobs: number }[]> {
  const count = `select output->>'kind' as kind, count(*)::int as jobs from pgboss.job where ${SET_ASIDE}`;
  return (await pool.query(`${count} group by 1 order by 1`)).rows;
}

/** pg-boss deletes a job that has waited two weeks, and time spent in a backup should not count. */
export async function keepRestoredJobs(client: PoolClient): Promise<void> {
  await client.query(
    "update pgboss.job set keep_until = now() + interval '14 days' where keep_until < now() + interval '7 days'",
  );
}
