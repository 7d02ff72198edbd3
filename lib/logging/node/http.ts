import { subscribe } from "node:diagnostics_channel";
import type { IncomingMessage, ServerResponse } from "node:http";
import { singleton } from "@/lib/config/singleton";
import { getLogger } from "..";
import { hasSinkBesides } from "../config";
import { type Context, readTrace, traceparent } from "../ids";
import { requestLevel, SHARED_RENDER } from "../requests";
import { sentry, sentryTrace } from "../sentry";
import { contexts } from "../trace";
import { EDGE_RECORDS, EDGE_SINKS, NOT_WANTED } from "../wire";
import { contextFromNext } from "./first-request";
import { relayEdgeRecords } from "./relay";

const logger = getLogger("http");

function onRequest({ request, response }: { request: IncomingMessage; response: ServerResponse }): void {
  const { headers, method, url = "" } = request;
  // Without the query, which may hold a token.
  const [path = ""] = url.split("?", 1);
  const level = requestLevel(path, (name) => name in headers);
  const trace = readTrace((name) => headers[name]);
  // The middleware, Fedify and Sentry each read these, and so agree with us.
  headers.traceparent = traceparent(trace);
  headers["x-request-id"] = trace.requestId;
  if (sentry.sdk) headers["sentry-trace"] = sentryTrace(trace, level === "info" || SHARED_RENDER in headers);
  const relays = hasSinkBesides(EDGE_SINKS);
  if (!relays) headers[EDGE_RECORDS] = NOT_WANTED;
  else if (headers[EDGE_RECORDS] === NOT_WANTED) delete headers[EDGE_RECORDS];
  response.setHeader("X-Request-Id", trace.requestId);

  const context: Context = { ...trace, runtime: "node" };
  contexts.storage.enterWith(context);
  const start = performance.now();

  response.once("close", () => {
    const edgeRecords = headers[EDGE_RECORDS];
    if (relays && typeof edgeRecords === "string") relayEdgeRecords(edgeRecords, trace);
    const status = response.headersSent ? response.statusCode : "aborted";
    const durationMs = Math.round(performance.now() - start);
    contexts.storage.run(context, () =>
      logger[level]("{method} {path} {status} in {durationMs} ms", { method, path, status, durationMs }),
    );
  });
}

/** Gives every request that this process serves its ids, an X-Request-Id and one record. */
export function traceHttpRequests(): void {
  singleton("http-tracing", () => {
    subscribe("http.server.request.start", (message) =>
      onRequest(message as Parameters<typeof onRequest>[0]),
    );
    contexts.fallback = contextFromNext;
    return true;
  });
}
