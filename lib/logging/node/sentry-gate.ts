import { INVALID_SPAN_CONTEXT, type Span, type Tracer, type TracerProvider, trace } from "@opentelemetry/api";
import { isSampled } from "../sentry";
import { currentContext } from "../trace";

const NO_SPAN = trace.wrapSpanContext(INVALID_SPAN_CONTEXT);

const isWanted = (): boolean => isSampled(currentContext().traceId ?? "");

function gated(tracer: Tracer): Tracer {
  return {
    startSpan: (...args) => (isWanted() ? tracer.startSpan(...args) : NO_SPAN),
    startActiveSpan: (...args: unknown[]) =>
      isWanted()
        ? Reflect.apply(tracer.startActiveSpan, tracer, args)
        : (args.at(-1) as (span: Span) => unknown)(NO_SPAN),
  };
}

/**
 * Gives Next.js and Fedify spans only in a sampled trace. Sentry would build each one, with its scopes, and
 * only then drop it. Our ids have decided before the first span, so the rest can be spared.
 */
export function skipUnsampledSpans(provider: TracerProvider): void {
  const tracer = gated(provider.getTracer("waypost"));
  trace.disable();
  trace.setGlobalTracerProvider({ getTracer: () => tracer });
}
