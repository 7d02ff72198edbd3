import { headers } from "next/headers";
import type { ReactNode } from "react";
import { env } from "@/lib/config/env";
import { getLogger } from "..";
import { PAGE_SETTINGS, type PageSettings } from "../browser/page";
import { SHARED_RENDER } from "../requests";
import { sentryTrace } from "../sentry";
import { currentTrace } from "../trace";

/** Goes in the root layout's head, and hands the request's trace and the log settings to the browser. */
export async function TraceMeta(): Promise<ReactNode> {
  // A page that many will get has no trace in it, so each reader's browser starts its own.
  const trace = (await headers()).has(SHARED_RENDER) ? undefined : currentTrace();
  const { LOG_LEVEL, SENTRY_DSN, SENTRY_TRACES_SAMPLE_RATE } = env();
  const settings: Partial<PageSettings> = {
    trace,
    levels: LOG_LEVEL,
    logsViews: getLogger("browser").isEnabledFor("info"),
    sentry: SENTRY_DSN ? { dsn: SENTRY_DSN, tracesSampleRate: SENTRY_TRACES_SAMPLE_RATE } : undefined,
  };
  return (
    <>
      <meta name={PAGE_SETTINGS} content={JSON.stringify(settings)} />
      {SENTRY_DSN && trace && <meta name="sentry-trace" content={sentryTrace(trace)} />}
    </>
  );
}
