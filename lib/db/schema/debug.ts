import { bigserial, index, json, pgTable, text } from "drizzle-orm/pg-core";
import { counter, time } from "../columns";

/** How an activity ended, or stands. "ignored" is a drop that needs nobody's attention. */
export type Outcome = "done" | "retrying" | "abandoned" | "refused" | "dropped" | "ignored";

/** Recent log records, for the dashboard. */
export const debugRecords = pgTable(
  "debug_records",
  {
    id: bigserial({ mode: "number" }).primaryKey(),
    traceId: text().notNull(),
    timestamp: time().notNull(),
    level: text().notNull(),
    runtime: text().notNull(),
    category: text().array().notNull(),
    message: text().notNull(),
    /** Not jsonb, which refuses a NUL and reorders an activity's fields. */
    properties: json().$type<Record<string, unknown>>().notNull(),
    /** These three are set on records about an activity. */
    direction: text(),
    activityType: text(),
    peer: text(),
    durationMs: counter(),
    /** Shared by the records of one activity in a trace. The first has `about`, and those of a result the rest. */
    exchange: text(),
    about: text().array(),
    inbox: text(),
    outcome: text().$type<Outcome>(),
    reason: text(),
  },
  (table) => [index().on(table.traceId)],
);
