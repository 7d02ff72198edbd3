import type { LogLevel, LogRecord } from "@logtape/logtape";
import { isError } from "./redact";

/** A record on its way to Node from the browser or the Edge, neither of which has a database or a disk. */
export type WireRecord = {
  level: LogLevel;
  category: readonly string[];
  message: string;
  timestamp: number;
  properties: Record<string, unknown>;
};

/** The request header in which the Edge's records travel. */
export const EDGE_RECORDS = "x-edge-records";
/** What Node puts in that header when it has no sink that the Edge lacks. */
export const NOT_WANTED = "none";
export const EDGE_SINKS = ["console", "sentry"];

/** A replacer for `JSON.stringify`, which would write an error as `{}`. */
export const withErrors = (_key: string, value: unknown): unknown =>
  isError(value) ? { ...value, name: value.name, message: value.message, stack: value.stack } : value;

export function toWire({ level, category, message, timestamp, properties }: LogRecord): string {
  const record: WireRecord = { level, category, message: message.join(""), timestamp, properties };
  return JSON.stringify(record, withErrors);
}
