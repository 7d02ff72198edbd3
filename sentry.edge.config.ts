import * as Sentry from "@sentry/nextjs";
import { env } from "@/lib/config/env";
import { addSink } from "@/lib/logging/config";
import { connectSentry, sentryOptions } from "@/lib/logging/sentry-sink";

// Imported only when SENTRY_DSN is set.
Sentry.init({
  ...sentryOptions,
  dsn: env().SENTRY_DSN,
  tracesSampleRate: env().SENTRY_TRACES_SAMPLE_RATE,
  // Next.js would start its span before we have an id, and so in a trace of its own. `traceRequest` makes ours.
  enableOpenTelemetrySetup: false,
});
addSink("sentry", connectSentry(Sentry));
