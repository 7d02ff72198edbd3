import type { LogLevel } from "@logtape/logtape";

const ROUTINE = /^\/(_next\/|__nextjs|__debug__|api\/(log|health)$|favicon|icon)/;

/** Assets, probes, prefetches and the dashboard's own polling would bury everything else at info. */
export const requestLevel = (path: string, isPrefetch: boolean): Extract<LogLevel, "debug" | "info"> =>
  isPrefetch || ROUTINE.test(path) ? "debug" : "info";
