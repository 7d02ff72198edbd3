import { singleton } from "@/lib/config/singleton";
import { createBatcher } from "../batch";
import { newTrace, type Trace } from "../ids";

/** What the server tells a page, since a browser bundle is built before the settings are known. */
export type PageSettings = {
  trace: Trace;
  levels: string;
  logsViews: boolean;
  sentry?: { dsn: string; tracesSampleRate: number };
};

export const PAGE_SETTINGS = "waypost-logging";

/** Browsers refuse to queue more than 64 KB of beacons. */
export const BATCH_LIMITS = { records: 50, bytes: 60_000 };

function readSettings(): PageSettings {
  const json = document.querySelector<HTMLMetaElement>(`meta[name="${PAGE_SETTINGS}"]`)?.content;
  return { trace: newTrace(), levels: "info", logsViews: false, ...JSON.parse(json ?? "{}") };
}

/** The page's settings. Its `trace` is replaced on each navigation and submit. */
export const page = (): PageSettings => singleton("page", readSettings);

function post(records: string[]): void {
  if (records.length === 0) return;
  const body = new Blob([`{"sentAt":${Date.now()},"records":[${records.join()}]}`], {
    type: "application/json",
  });
  if (body.size <= BATCH_LIMITS.bytes) navigator.sendBeacon("/api/log", body);
  else if (records.length > 1) for (const half of [records.splice(records.length / 2), records]) post(half);
}

/** Queues a serialised record for the server's log. */
export function sendRecord(wire: string): void {
  singleton("page-records", () => {
    const send = async (records: string[]) => post(records);
    const batcher = createBatcher({ waitMs: 1_000, capacity: BATCH_LIMITS.records, send });
    addEventListener("pagehide", () => post(batcher.take()));
    return batcher;
  }).add(wire);
}
