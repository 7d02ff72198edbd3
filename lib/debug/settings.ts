import { env } from "@/lib/config/env";

export const DASHBOARD = "/__debug__";

export const debugLimits = {
  days: 7,
  records: 100_000,
  /** Of those, how many recent ones may be from traces with no activity, such as page views. */
  plainRecords: 20_000,
  unwrittenRecords: 2_000,
  listedTraces: 50,
  listedExchanges: 30,
  listedFailures: 10,
  listedJobs: 100,
  /** Of the inboxes that failed one activity in one way, how many are explained. */
  resultsPerOutcome: 3,
  addressesPerActivity: 50,
  recordsPerTrace: 2_000,
  loginsPerQuarterHour: 10,
  sessionHours: 12,
};

/**
 * A rule that admits a request without the password. Return your own to use another; it may also call
 * `cookies()` or `headers()`.
 */
export function accessRule(): ((headers: Headers) => Promise<boolean>) | undefined {
  if (!env().DEBUG_OWNER) return undefined;
  return async () => {
    // Imported late, since the worker loads this file and has no use for sessions.
    const { currentActor } = await import("@/lib/accounts/session");
    return (await currentActor())?.isOwner === true;
  };
}

/** In production the dashboard neither records nor answers until it has a login. */
export const isDashboardOn = (): boolean =>
  process.env.NODE_ENV === "development" || Boolean(env().DEBUG_PASSWORD ?? accessRule());
