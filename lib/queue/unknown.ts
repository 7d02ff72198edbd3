// After a rollback, or while two versions run side by side, code meets jobs that only newer code can do.
import { pool } from "@/lib/db";

const OFFER_MS = 10 * 60_000;
/** pg-boss neither runs a cancelled job nor, while it has no end time, deletes it. */
const SET_ASIDE = "state = 'cancelled' and completed_on is null";

/** Throw it from a handler that does not know what its payload asks for. The job is kept. */
export class UnknownJob extends Error {
  override readonly name = "UnknownJob";
}

/** Takes a running job out of the queue, without using up an attempt. */
export async function setAside(lane: string, id: string, kind: string): Promise<void> {
  await pool.query(
    "update pgboss.job set state = 'cancelled', started_on = null, output = $3 where name = $1 and id = $2",
    [lane, id, { kind }],
  );
}

let offeredAt = 0;

/** Puts them back for this process to try: when it first works, and now and then. */
export async function offerSetAside(): Promise<void> {
  if (Date.now() - offeredAt < OFFER_MS) return;
  offeredAt = Date.now();
  await pool.query(
    `update pgboss.job set state = 'created', start_after = now(), keep_until = now() + (keep_until - start_after)
      where ${SET_ASIDE}`,
  );
}

export async function countSetAside(): Promise<{ kind: string; jobs: number }[]> {
  const count = `select output->>'kind' as kind, count(*)::int as jobs from pgboss.job where ${SET_ASIDE}`;
  return (await pool.query(`${count} group by 1 order by 1`)).rows;
}
