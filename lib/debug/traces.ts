import { and, desc, eq, max, type SQL, sql } from "drizzle-orm";
import { db } from "@/lib/db";
import { debugRecords as records } from "@/lib/db/schema/debug";
import { storable } from "@/lib/db/text";
import { TRACE_ID } from "@/lib/logging/ids";
import { debugLimits } from "./settings";

export type StoredRecord = typeof records.$inferSelect;

/** As in the query string. `direction` is "in", "out" or "any", which leaves out traces with no activity. */
export type TraceFilters = Partial<Record<"direction" | "type" | "peer" | "failed", string>>;

export type TraceSummary = {
  traceId: string;
  timestamp: Date;
  durationMs: number;
  title: string;
  runtimes: string[];
  directions: string[];
  activityTypes: string[];
  peers: string[];
  records: number;
  /** Records at warning or above. */
  failures: number;
};

const isFailure = sql`${records.level} in ('warning', 'error', 'fatal')`;

const distinct = (column: SQL): SQL<string[]> => sql`array_remove(array_agg(distinct ${column}), null)`;

function matching({ direction, type, peer, failed }: TraceFilters): SQL | undefined {
  const typed = (value: string) => storable(String(value)).trim().toLowerCase();
  const tests = [
    direction &&
      sql`${typed(direction)} in (${records.direction}, 'any') and ${records.direction} is not null`,
    type && sql`lower(${records.activityType}) = ${typed(type)}`,
    peer && sql`strpos(${records.peer}, ${typed(peer)}) > 0`,
    failed && !["0", "false"].includes(failed) && isFailure,
  ];
  return and(...tests.map((test) => (test ? sql`bool_or(${test})` : undefined)));
}

/** The traces that were last added to. */
export function listTraces(filters: TraceFilters): Promise<TraceSummary[]> {
  const latest = db
    .select({ traceId: records.traceId })
    .from(records)
    .groupBy(records.traceId)
    .having(matching(filters))
    .orderBy(desc(max(records.id)))
    .limit(debugLimits.listedTraces);
  const start = sql`min(${records.timestamp} - ${records.durationMs} * interval '1 ms')`;
  return db
    .select({
      traceId: records.traceId,
      timestamp: sql`${start}`.mapWith(records.timestamp),
      durationMs: sql`extract(epoch from max(${records.timestamp}) - ${start}) * 1000`.mapWith(Number),
      // The request's own record says most, when there is one.
      title: sql<string>`(array_agg(${records.message} order by ${records.category} <> '{waypost,http}', ${records.timestamp}))[1]`,
      runtimes: distinct(sql`${records.runtime}`),
      directions: distinct(sql`${records.direction}`),
      activityTypes: distinct(sql`${records.activityType}`),
      peers: distinct(sql`${records.peer}`),
      records: sql`count(*)`.mapWith(Number),
      failures: sql`count(*) filter (where ${isFailure})`.mapWith(Number),
    })
    .from(records)
    .where(sql`${records.traceId} in ${latest}`)
    .groupBy(records.traceId)
    .orderBy(desc(max(records.id)));
}

/** A trace's records in order. Of a very long one, routine deliveries are left out first. */
export async function findRecords(traceId: string): Promise<StoredRecord[]> {
  if (!TRACE_ID.test(traceId)) return [];
  const rows = await db
    .select()
    .from(records)
    .where(eq(records.traceId, traceId))
    .orderBy(sql`${records.peer} is not null and not ${isFailure}`, records.id)
    .limit(debugLimits.recordsPerTrace);
  return rows.sort((a, b) => a.timestamp.getTime() - b.timestamp.getTime() || a.id - b.id);
}
