import { EventEmitter } from "node:events";
import { sql } from "drizzle-orm";
import { fromDrizzle, type JobInsert, PgBoss } from "pg-boss";
import { ownsDatabase } from "@/lib/config/env";
import { Refusal } from "@/lib/config/refusal";
import { singleton } from "@/lib/config/singleton";
import { type Db, db, pool } from "@/lib/db";
import { batched } from "@/lib/db/batch";
import { getLogger } from "@/lib/logging";
import { currentTrace, type Trace } from "@/lib/logging/trace";
import { type JobName, type Jobs, type Lane, laneOf } from "./jobs";

/** What pg-boss stores for each job. */
export type Envelope<Name extends JobName = JobName> = { name: Name; payload: Jobs[Name]; trace?: Trace };

export type JobOptions = {
  /** A second job with the same id is dropped. */
  id?: string;
  startAfter?: Date;
  /** Jobs of one group, such as a host, share a bounded part of a worker. */
  group?: string;
  /** Higher runs first. */
  priority?: number;
};

/** Emits "enqueued", maybe before the transaction commits. */
export const queueEvents = singleton("queue-events", () => new EventEmitter<{ enqueued: [] }>());

const started = singleton("boss", (): { boss?: Promise<PgBoss> } => ({}));

const DAY = 86_400;

/** pg-boss on our pool. `worker.ts` drives it, so its own timers are off or daily, and the database can sleep. */
export function getBoss(): Promise<PgBoss> {
  started.boss ??= new PgBoss({
    db: { executeSql: (text, values) => pool.query(text, values) },
    // The schema is up to date by now. But with `false`, pg-boss refuses a newer one, as after a rollback.
    migrate: ownsDatabase(),
    supervise: false,
    schedule: false,
    registerInstance: false,
    queueCacheIntervalSeconds: DAY,
    bamIntervalSeconds: DAY,
    monitorIntervalSeconds: 10,
    openTelemetry: { enabled: false },
  })
    .on("error", (error) => getLogger("queue").warn("pg-boss: {error}", { error }))
    .start()
    .catch((error: unknown) => {
      started.boss = undefined;
      throw error;
    });
  return started.boss;
}

/** A transaction that may enqueue. It starts pg-boss first, which needs a connection of its own. */
export async function transaction<T>(run: (tx: Db) => Promise<T>): Promise<T> {
  await getBoss();
  return db.transaction(run);
}

/** pg-boss drops a job whose id is stored already, but refuses a whole batch that holds an id twice. */
const withoutRepeats = (rows: JobInsert[]): JobInsert[] =>
  [...Map.groupBy(rows, (row) => row.id ?? row).values()].flatMap((same) => same.slice(0, 1));

/** Jobs that are added at the same moment, outside any transaction, share one write. */
const insertTogether = batched(async (parts: { lane: Lane; rows: JobInsert[] }[]) => {
  for (const [lane, own] of Map.groupBy(parts, (part) => part.lane)) {
    await (await getBoss()).insert(lane, withoutRepeats(own.flatMap(({ rows }) => rows)));
  }
});

/** Adds jobs of one kind. Given a transaction, they exist only if it commits. */
export async function enqueueAll<Name extends JobName>(
  tx: Db,
  name: Name,
  jobs: ({ payload: Jobs[Name] } & JobOptions)[],
): Promise<void> {
  if (jobs.length === 0) return;
  // Production's worker would deliver what a preview left in their shared queue.
  if (!ownsDatabase())
    throw new Refusal("This preview shares production's database, so it cannot make this change.", 403);
  const trace = currentTrace();
  const rows = jobs.map(({ payload, group, ...options }) => ({
    ...options,
    data: { name, payload, trace } satisfies Envelope,
    group: group ? { id: group } : undefined,
  }));
  const lane = laneOf(name);
  if (tx === db) await insertTogether({ lane, rows });
  else await (await getBoss()).insert(lane, withoutRepeats(rows), { db: fromDrizzle(tx, sql) });
  queueEvents.emit("enqueued");
}

export function enqueue<Name extends JobName>(
  tx: Db,
  name: Name,
  payload: Jobs[Name],
  options: JobOptions = {},
): Promise<void> {
  return enqueueAll(tx, name, [{ payload, ...options }]);
}
