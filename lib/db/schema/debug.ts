import { bigserial, index, json, pgTable, text } from "drizzle-orm/pg-core";
import { counter, time } from "../columns";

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
  },
  (table) => [index().on(table.traceId)],
);
