import * as Sentry from "@sentry/nextjs";
import { env } from "@/lib/config/env";
import { addSink } from "@/lib/logging/config";
import { skipUnsampledSpans } from "@/lib/logging/node/sentry-gate";
import { connectSentry, sentryOptions } from "@/lib/logging/sentry-sink";

// Imported only when SENTRY_DSN is set.
Sentry.init({ ...sentryOptions, dsn: env().SENTRY_DSN, tracesSampleRate: env().SENTRY_TRACES_SAMPLE_RATE });
const provider = Sentry.getClient<Sentry.NodeClient>()?.traceProvider;
if (provider) skipUnsampledSpans(provider);
addSink("sentry", connectSentry(Sentry));
