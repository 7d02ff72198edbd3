import { AsyncLocalStorage } from "node:async_hooks";
import { singleton } from "@/lib/config/singleton";
import { type Context, newTrace, type Trace } from "./ids";
import { activeSpan, inSpan, isSampled, sentry } from "./sentry";

export type { Trace };

/** The request or job that the calling code works for. */
export const contexts = singleton("log-contexts", () => ({
  storage: new AsyncLocalStorage<Context>(),
  /** Asked when the storage is empty. */
  fallback: (): Context => ({ runtime: "node" }),
}));

export const currentContext = (): Context => contexts.storage.getStore() ?? contexts.fallback();

/** What a job or an outgoing request carries to continue the current trace. */
export function currentTrace(): Trace | undefined {
  const { traceId, requestId } = currentContext();
  if (!traceId || !requestId) return undefined;
  const span = activeSpan();
  return { traceId, requestId, ...(span?.traceId === traceId && { spanId: span.spanId }) };
}

/** Runs a job inside the trace that enqueued it, or inside a new one. */
export function traceJob<T>(name: string, trace: Trace | undefined, run: () => Promise<T>): Promise<T> {
  const ids = trace ?? newTrace();
  const traced = () =>
    contexts.storage.run({ ...ids, runtime: "queue", job: name }, () =>
      inSpan(ids, "queue.process", name, run),
    );
  return sentry.sdk && isSampled(ids.traceId) ? sentry.sdk.withIsolationScope(traced) : traced();
}
