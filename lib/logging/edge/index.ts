import { AsyncLocalStorage } from "node:async_hooks";
import { after } from "next/server";
import { env } from "@/lib/config/env";
import { addSink, configureLogging, flushLogs } from "../config";
import { getFormatter } from "../format";
import { type Context, readTrace, type Trace, traceparent } from "../ids";
import { activeSpan, inSpan, isSampled, sentry, sentryTrace } from "../sentry";
import { contexts, currentContext, currentTrace } from "../trace";
import { EDGE_RECORDS, NOT_WANTED, toWire } from "../wire";

/** Well under the 16 KB that servers allow for all headers. */
const RELAY_BYTES = 4_096;

type EdgeContext = Context & { forwarded?: Headers };

const escapeUnicode = (json: string): string =>
  json.replace(/[^ -~]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);

export function startEdgeLogging(): void {
  contexts.fallback = () => ({ runtime: "edge" });
  configureLogging({
    levels: env().LOG_LEVEL,
    context: currentContext,
    contextLocalStorage: new AsyncLocalStorage(),
  });
  const format = getFormatter({ colour: true });
  if (env().LOG_CONSOLE) addSink("console", { write: (record) => console.log(format(record).trimEnd()) });
  addSink("node", {
    write(record) {
      const { forwarded }: EdgeContext = currentContext();
      if (!forwarded) return;
      const wire = escapeUnicode(toWire(record));
      const used = forwarded.get(EDGE_RECORDS)?.length ?? 0;
      if (used + wire.length < RELAY_BYTES) forwarded.append(EDGE_RECORDS, wire);
    },
  });
}

/** The request's headers with our ids, or nothing where Node has seen the request first and needs no more. */
function forwardedHeaders({ headers }: Request, trace: Trace): Headers | undefined {
  // On Vercel the Edge comes before Node, so the header would be the caller's word.
  if (headers.get(EDGE_RECORDS) === NOT_WANTED && !env().VERCEL && !isSampled(trace.traceId))
    return undefined;
  const forwarded = new Headers(headers);
  forwarded.delete(EDGE_RECORDS);
  forwarded.set("traceparent", traceparent(trace));
  forwarded.set("x-request-id", trace.requestId);
  if (sentry.sdk) forwarded.set("sentry-trace", sentryTrace(trace));
  return forwarded;
}

let flushIsDue = false;

/** Lets the requests of one second share a flush. */
function flushSoon(): void {
  if (flushIsDue) return;
  flushIsDue = true;
  const second = new Promise((resolve) => setTimeout(resolve, 1000));
  after(
    second.then(() => {
      flushIsDue = false;
      return flushLogs();
    }),
  );
}

/**
 * Runs the middleware inside the request's trace. Pass `forwarded` on as the request's headers: it takes
 * the ids to Node, and the records logged so far.
 */
export function traceRequest(
  request: Request,
  handle: (forwarded?: Headers) => Response | Promise<Response>,
): Promise<Response> {
  const trace = readTrace((name) => request.headers.get(name), activeSpan()?.traceId);
  const context: EdgeContext = { ...trace, runtime: process.env.NEXT_RUNTIME === "edge" ? "edge" : "node" };

  async function run(): Promise<Response> {
    context.forwarded = forwardedHeaders(request, currentTrace() ?? trace);
    // On Vercel any request may be the last before a freeze.
    if (sentry.sdk && env().VERCEL) after(flushLogs);
    else if (sentry.sdk) flushSoon();
    const response = await handle(context.forwarded);
    response.headers.set("x-request-id", trace.requestId);
    return response;
  }

  return contexts.storage.run(context, () => inSpan(trace, "middleware", "route request", run));
}
