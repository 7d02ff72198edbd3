import type { Instrumentation } from "next";
import { env } from "@/lib/config/env";
import { isDatabaseError } from "@/lib/db/errors";
import { getLogger } from "@/lib/logging";
import { flushLogs } from "@/lib/logging/config";
import { readTrace } from "@/lib/logging/ids";
import { contexts, currentContext } from "@/lib/logging/trace";

export async function register(): Promise<void> {
  if (process.env.NEXT_RUNTIME === "edge") {
    (await import("@/lib/logging/edge")).startEdgeLogging();
    if (env().SENTRY_DSN) await import("./sentry.edge.config");
  }
  if (process.env.NEXT_RUNTIME === "nodejs") {
    await (await import("@/lib/logging/node")).startLogging("node");
    if (env().SENTRY_DSN) await import("./sentry.server.config");
    (await import("@/lib/logging/node/http")).traceHttpRequests();
    await (await import("@/lib/start")).startServer();
  }
}

/** The record is also what makes the issue in Sentry, so each error arrives there once. */
export const onRequestError: Instrumentation.onRequestError = async (
  error,
  { method, headers },
  { routePath },
) => {
  // An error in the middleware is reported after its context has ended.
  const context = { ...readTrace((name) => headers[name]), ...currentContext() };
  contexts.storage.run(context, () =>
    getLogger("http").error("{method} {route} failed: {error}", { method, route: routePath, error }),
  );
  if (process.env.NEXT_RUNTIME === "edge") await flushLogs();
  else if (isDatabaseError(error)) (await import("@/lib/net/unavailable")).answerUnavailable();
};
