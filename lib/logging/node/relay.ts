import { z } from "zod";
import { parseOrRefuse, Refusal } from "@/lib/config/refusal";
import { BATCH_LIMITS } from "../browser/page";
import { relayRecord } from "../config";
import { type Context, REQUEST_ID, TRACE_ID, type Trace } from "../ids";
import { EDGE_SINKS, type WireRecord } from "../wire";

const record = z.object({
  level: z.enum(["trace", "debug", "info", "warning", "error", "fatal"]),
  category: z.array(z.string().regex(/^[\w@./ -]{1,64}$/)).max(8),
  message: z.string(),
  timestamp: z.number(),
  properties: z.record(z.string(), z.unknown()),
});

const ids = z.object({ traceId: z.string().regex(TRACE_ID), requestId: z.string().regex(REQUEST_ID) });

const browserBatch = z.object({ sentAt: z.number(), records: z.array(record).max(BATCH_LIMITS.records) });

const HOUR_MS = 3_600_000;
const BATCHES_A_MINUTE = { address: 120, all: 3_000 };

// Counted in each process's memory: a page view should not cost a write to the database.
const minute = { endsAt: 0, all: 0, byAddress: new Map<string, number>() };

/** Counts a batch from a browser, or refuses it. */
export function admitBatch(address: string): void {
  if (Date.now() >= minute.endsAt)
    Object.assign(minute, { endsAt: Date.now() + 60_000, all: 0, byAddress: new Map() });
  const sent = minute.byAddress.get(address) ?? 0;
  if (sent >= BATCHES_A_MINUTE.address || minute.all >= BATCHES_A_MINUTE.all) {
    throw new Refusal("Too many log batches. Try again in a minute.", 429);
  }
  minute.byAddress.set(address, sent + 1);
  minute.all++;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new Refusal("The body is not JSON.", 400);
  }
}

function relay({ message, ...wire }: WireRecord, context: Context, reached: string[]): void {
  const timestamp = Math.round(Math.min(Date.now(), Math.max(wire.timestamp, Date.now() - HOUR_MS)));
  relayRecord({ ...wire, timestamp, message: [message], rawMessage: "" }, context, reached);
}

/** Logs a batch that a browser sent, or refuses it. Anyone can send one, so it is always marked "browser". */
export function relayBrowserRecords(body: string, fallback: Partial<Trace> = {}): void {
  const { sentAt, records } = parseOrRefuse(browserBatch, parseJson(body));
  // A gap of more than the time in transit means that the browser's clock is wrong.
  const gap = Date.now() - sentAt;
  const skew = gap >= 0 && gap < 1_000 ? 0 : gap;
  for (const wire of records) {
    const timestamp = wire.timestamp + skew;
    const trace = ids.safeParse(wire.properties).data ?? fallback;
    relay({ ...wire, timestamp }, { ...trace, runtime: "browser" }, ["sentry"]);
  }
}

/** Passes the middleware's records for a request to the sinks that only Node has. */
export function relayEdgeRecords(header: string, trace: Trace): void {
  try {
    for (const wire of z
      .array(record)
      .max(50)
      .parse(JSON.parse(`[${header}]`))) {
      relay(wire, { ...trace, runtime: "edge" }, EDGE_SINKS);
    }
  } catch {
    // The middleware did not write this header.
  }
}
