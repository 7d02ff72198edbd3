import * as Sentry from "@sentry/nextjs";
import type { Sink } from "./config";
import type { PageSettings } from "./page";
import { connectSentry, sentryOptions } from "./sentry-sink";

export function startSentry(settings: PageSettings["sentry"]): Sink {
  // The page load joins by its meta tag. Later traces are ours to start, in instrumentation-client.ts.
  const tracing = Sentry.browserTracingIntegration({ instrumentNavigation: false, traceFetch: false });
  Sentry.init({
    ...sentryOptions,
    ...settings,
    integrations: (defaults) => [...sentryOptions.integrations(defaults), tracing],
  });
  return connectSentry(Sentry);
}
