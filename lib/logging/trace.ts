import { withContext } from "@logtape/logtape";

/** What a job carries to continue the trace of whatever enqueued it. */
export type Trace = { traceId: string; requestId: string };

export function currentTrace(): Trace | undefined {
  return undefined;
}

/** Runs a job inside the trace that enqueued it, or inside a new one. */
export function traceJob<T>(name: string, trace: Trace | undefined, run: () => Promise<T>): Promise<T> {
  return withContext({ ...trace, runtime: "queue", job: name }, run);
}
