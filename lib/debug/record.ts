import type { LogRecord } from "@logtape/logtape";
import { sql } from "drizzle-orm";
import { db } from "@/lib/db";
import { debugRecords } from "@/lib/db/schema/debug";
import { storable } from "@/lib/db/text";
import { createBatcher } from "@/lib/logging/batch";
import { addSink } from "@/lib/logging/config";
import { reportLoss } from "@/lib/logging/node/streams";
import { withErrors } from "@/lib/logging/wire";
import { factsOf } from "./facts";
import { debugLimits, isDashboardOn } from "./settings";

const PRUNE_MS = 60_000;

const label = (value: unknown, length = 200): string | null =>
  typeof value === "string" ? storable(value.slice(0, length)) : null;

function toRow(record: LogRecord): string {
  const { timestamp, level, category, message, properties } = record;
  const { traceId, runtime, durationMs } = properties;
  // Only the server's word counts for an activity: anyone can send a browser's record.
  const isOurs = runtime === "node" || runtime === "queue";
  const facts = isOurs ? properties : {};
  const { exchange, about, inbox, outcome, reason } = isOurs ? factsOf(record) : {};
  return JSON.stringify({
    trace_id: traceId,
    timestamp: new Date(timestamp),
    level,
    runtime,
    category,
    message: storable(message.join("")),
    properties: JSON.stringify(properties, withErrors),
    direction: label(facts.direction),
    activity_type: label(facts.activityType),
    peer: label(facts.peer),
    exchange: label(exchange),
    about,
    inbox: label(inbox),
    outcome,
    reason: label(reason, 500),
    duration_ms: typeof durationMs === "number" && durationMs > 0 ? Math.round(Math.min(durationMs, 1e8)) : 0,
  });
}

/** One parameter for the whole batch: the query builder would spend longer on it than Postgres does. */
const insert = (rows: string[]): Promise<unknown> =>
  db.execute(sql`
    insert into ${debugRecords} (trace_id, timestamp, level, runtime, category, message, properties,
                                 direction, activity_type, peer, exchange, about, inbox, outcome, reason, duration_ms)
    select trace_id, timestamp, level, runtime, category, message, (properties #>> '{}')::json,
           direction, activity_type, peer, exchange, about, inbox, outcome, reason, duration_ms
      from json_populate_recordset(null::${debugRecords}, ${`[${rows.join()}]`})`);

/** Page views go first, so that a busy site still has last week's failed delivery. */
export async function pruneRecords({ days, records, plainRecords } = debugLimits): Promise<void> {
  await db.execute(sql`
    delete from ${debugRecords} r
     where timestamp < now() - make_interval(days => ${days})
        or (id <= (select max(id) from ${debugRecords}) - ${plainRecords}
            and not exists (select from ${debugRecords} where trace_id = r.trace_id and direction is not null))`);
  await db.execute(sql`
    delete from ${debugRecords} where id <= (select id from ${debugRecords} order by id desc offset ${records} limit 1)`);
}

/** Feeds the dashboard from this process's log. Does nothing while the dashboard is off. */
export function startRecording(): void {
  if (!isDashboardOn()) return;
  let prunedAt = 0;
  const rows = createBatcher<string>({
    waitMs: 250,
    capacity: debugLimits.unwrittenRecords,
    onLoss: reportLoss("dashboard"),
    async send(batch) {
      await insert(batch);
      if (Date.now() - prunedAt < PRUNE_MS) return;
      prunedAt = Date.now();
      await pruneRecords();
    },
  });
  addSink("dashboard", {
    detailed: true,
    write: (record) => void (record.properties.traceId && rows.add(toRow(record))),
    flush: rows.flush,
  });
}
