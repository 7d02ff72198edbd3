/** What ties records together. `spanId` is the caller's span in Sentry, when there is one. */
export type Trace = { traceId: string; requestId: string; spanId?: string };

export type Runtime = "browser" | "edge" | "node" | "queue";

/** What is added to every record. */
export type Context = Partial<Trace> & { runtime: Runtime; job?: string };

export const TRACE_ID = /^(?!0{32})[0-9a-f]{32}$/;
export const REQUEST_ID = /^[\w.:=+/@-]{1,200}$/;
const TRACEPARENT = /^(?!ff)[0-9a-f]{2}-(?!0{32})([0-9a-f]{32})-(?!0{16})([0-9a-f]{16})-[0-9a-f]{2}(?:-|$)/;
const SENTRY_TRACE = /^(?!0{32})([0-9a-f]{32})-([0-9a-f]{16})(?:-[01])?$/;

// Ids need to be distinct, not secret, and `crypto.randomUUID` is missing on pages served over plain http.
const randomWord = (): string => (Math.random() * 2 ** 32 + 2 ** 32).toString(16).slice(1, 9);

export const newTraceId = (): string => randomWord() + randomWord() + randomWord() + randomWord();

export const newTrace = (): Trace => ({ traceId: newTraceId(), requestId: randomWord() + randomWord() });

/** Continues the ids in a request's headers. Missing or malformed ones are replaced. */
export function readTrace(header: (name: string) => unknown, fallbackTraceId?: string): Trace {
  const match = (pattern: RegExp, name: string) => pattern.exec(String(header(name) ?? ""));
  const parent = match(TRACEPARENT, "traceparent") ?? match(SENTRY_TRACE, "sentry-trace");
  return {
    traceId: parent?.[1] ?? fallbackTraceId ?? newTraceId(),
    requestId: match(REQUEST_ID, "x-request-id")?.[0] ?? randomWord() + randomWord(),
    spanId: parent?.[2],
  };
}

/** The W3C header that hands a trace to the next hop. */
export const traceparent = ({ traceId, spanId }: Trace): string =>
  `00-${traceId}-${spanId ?? randomWord() + randomWord()}-01`;
