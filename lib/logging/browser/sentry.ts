import * as Sentry from "@sentry/nextjs";
import type { Sink } from "../config";
import { sentry, sentryTrace } from "../sentry";
import { connectSentry, sentryOptions } from "../sentry-sink";
import { type PageSettings, page } from "./page";

export function startSentry(settings: NonNullable<PageSettings["sentry"]>): Sink {
  sentry.sampleRate = settings.tracesSampleRate;
  // A cached page comes without the tag, and its trace began in this browser.
  if (!document.querySelector('meta[name="sentry-trace"]')) {
    const tag = { name: "sentry-trace", content: sentryTrace(page().trace) };
    document.head.append(Object.assign(document.createElement("meta"), tag));
  }
  // The page load joins by its meta tag. Later traces are ours to start, in instrumentation-client.ts.
  const tracing = Sentry.browserTracingIntegration({ instrumentNavigation: false, traceFetch: false });
  Sentry.init({
    ...sentryOptions,
    ...settings,
    integrations: (defaults) => [...sentryOptions.integrations(defaults), tracing],
  });
  return connectSentry(Sentry);
}
