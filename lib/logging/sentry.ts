import type * as Sentry from "@sentry/nextjs";
import { singleton } from "@/lib/config/singleton";
import type { Trace } from "./ids";

export type Sdk = Pick<
  typeof Sentry,
  "continueTrace" | "startSpan" | "getActiveSpan" | "getClient" | "withIsolationScope"
>;

/** Empty without a DSN. The SDK is handed in, so that importing this file never loads it. */
export const sentry = singleton("sentry", (): { sdk?: Sdk; sampleRate: number } => ({ sampleRate: 0 }));

/** Decided by the id, so that every runtime agrees and a caller cannot force it. */
export const isSampled = (traceId: string): boolean =>
  Number.parseInt(traceId.slice(-8), 16) < sentry.sampleRate * 2 ** 32;

/** The `sentry-trace` header that makes the SDK use our id. */
export const sentryTrace = ({ traceId, spanId }: Pick<Trace, "traceId" | "spanId">, wanted = true): string =>
  [traceId, spanId ?? "", wanted && isSampled(traceId) ? 1 : 0].join("-");

export const activeSpan = (): { traceId: string; spanId: string } | undefined =>
  sentry.sdk?.getActiveSpan()?.spanContext();

/** Whatever `run` sends to Sentry belongs to this trace. */
export function inSentryTrace<T>(trace: Pick<Trace, "traceId" | "spanId">, run: () => T): T {
  if (!sentry.sdk || activeSpan()?.traceId === trace.traceId) return run();
  return sentry.sdk.continueTrace({ sentryTrace: sentryTrace(trace), baggage: undefined }, run);
}

/** Runs in a span of this trace, or just runs when Sentry is off or does not sample it. */
export function inSpan<T>(trace: Trace, op: string, name: string, run: () => T): T {
  const { sdk } = sentry;
  return sdk && isSampled(trace.traceId)
    ? inSentryTrace(trace, () => sdk.startSpan({ op, name }, run))
    : run();
}
