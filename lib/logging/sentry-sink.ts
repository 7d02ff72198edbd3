import { getSentrySink, type SentrySinkOptions } from "@logtape/sentry";
import type * as Sentry from "@sentry/nextjs";
import type { Sink } from "./config";
import { redactText } from "./redact";
import { inSentryTrace, type Sdk, sentry } from "./sentry";

/** These would report what our records already do, and unredacted. */
const DUPLICATES = ["Console", "Breadcrumbs", "GlobalHandlers", "BrowserApiErrors"];

/** The SDK records URLs with their queries. */
function redactFields(fields: object = {}): void {
  for (const [name, value] of Object.entries(fields)) {
    if (typeof value === "string") Reflect.set(fields, name, redactText(value));
  }
}

/** What `Sentry.init` takes in every runtime. */
export const sentryOptions = {
  // Sentry's types no longer list it, but @logtape/sentry sends nothing without it.
  enableLogs: true,
  // Other servers have no use for Sentry's headers, and our own hops get `traceparent`.
  tracePropagationTargets: [],
  dataCollection: {
    userInfo: false,
    cookies: false,
    httpHeaders: false,
    httpBodies: [],
    urlQueryParams: false,
    databaseQueryData: false,
    stackFrameVariables: false,
  },
  integrations: <T extends { name: string }>(defaults: T[]): T[] =>
    defaults.filter(({ name }) => !DUPLICATES.includes(name)),
  beforeSend(event: Sentry.ErrorEvent): Sentry.ErrorEvent {
    for (const exception of event.exception?.values ?? []) exception.value &&= redactText(exception.value);
    redactFields(event.request);
    return event;
  },
  beforeSendSpan<T extends { attributes: object }>(span: T): T {
    redactFields(span.attributes);
    return span;
  },
  // Noise, and the dashboard's own writes.
  ignoreSpans: [/^pg-pool\.connect$/, /^load route module$/, /debug_records/],
};

/** Takes an initialised SDK. Every record becomes a log, and one at error level also becomes an issue. */
export function connectSentry(sdk: Sdk & Pick<typeof Sentry, "flush"> & SentrySinkOptions["sentry"]): Sink {
  sentry.sdk = sdk;
  sentry.sampleRate = sdk.getClient()?.getOptions().tracesSampleRate ?? 0;
  const send = getSentrySink({
    sentry: sdk,
    // Fedify's errors are a peer's bad input, or are thrown and then reported by the request or job.
    beforeSend: (record) =>
      record.category[0] === "fedify" && record.level === "error" ? { ...record, level: "warning" } : record,
  });
  return {
    write(record) {
      const { traceId } = record.properties;
      if (typeof traceId === "string") inSentryTrace({ traceId }, () => send(record));
      else send(record);
    },
    flush: () => sdk.flush(2_000),
  };
}
