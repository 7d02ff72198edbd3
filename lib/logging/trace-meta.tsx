import { connection } from "next/server";
import type { ReactNode } from "react";
import { env } from "@/lib/config/env";
import { getLogger } from ".";
import { newTrace } from "./ids";
import { PAGE_SETTINGS, type PageSettings } from "./page";
import { sentryTrace } from "./sentry";
import { currentTrace } from "./trace";

/** Goes in the root layout's head, and hands the request's trace and the log settings to the browser. */
export async function TraceMeta(): Promise<ReactNode> {
  await connection();
  const { LOG_LEVEL, SENTRY_DSN, SENTRY_TRACES_SAMPLE_RATE } = env();
  const settings: PageSettings = {
    trace: currentTrace() ?? newTrace(),
    levels: LOG_LEVEL,
    logsViews: getLogger("browser").isEnabledFor("info"),
    sentry: SENTRY_DSN ? { dsn: SENTRY_DSN, tracesSampleRate: SENTRY_TRACES_SAMPLE_RATE } : undefined,
  };
  return (
    <>
      <meta name={PAGE_SETTINGS} content={JSON.stringify(settings)} />
      {SENTRY_DSN && <meta name="sentry-trace" content={sentryTrace(settings.trace)} />}
    </>
  );
}
