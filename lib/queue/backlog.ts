import { LRUCache } from "lru-cache";
import { pool } from "@/lib/db";
import { LANES } from "./jobs";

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

const backlogs = new LRUCache<"inbox", Map<string, number>>({
  max: 1,
  ttl: 1000,
  async fetchMethod(lane) {
    const { rows } = await pool.query<{ host: string; jobs: number }>(
      "select group_id as host, count(*)::int as jobs from pgboss.job where name = $1 and state < 'active' group by 1",
      [lane],
    );
    return new Map(rows.map(({ host, jobs }) => [host, jobs]));
  },
});

/** Waiting inbox jobs by host, counted at most once a second. Callers add what they enqueue meanwhile. */
export const inboxBacklog = (): Promise<Map<string, number>> => backlogs.forceFetch("inbox");

let analysedAt = 0;

/**
 * Call it when jobs pile up. Postgres last saw the table nearly empty, so until it looks again it sorts the
 * whole backlog for every fetch, instead of reading the first few from an index.
 */
export async function noteBacklog(): Promise<void> {
  if (Date.now() - analysedAt < 10_000) return;
  analysedAt = Date.now();
  await pool.query("analyze (skip_locked) pgboss.job (name, state, blocked, start_after)");
}
