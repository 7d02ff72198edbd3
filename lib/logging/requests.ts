import type { LogLevel } from "@logtape/logtape";

/** Marks the request by which `lib/cache/page.ts` has a page rendered for all visitors. */
export const SHARED_RENDER = "x-shared-render";

const ROUTINE = /^\/(_next\/|__nextjs|__debug__|api\/(log|health)$|favicon|icon|accent\.css$)/;

/** Assets, probes, prefetches and our own requests to ourselves would bury everything else at info. */
export const requestLevel = (
  path: string,
  has: (header: string) => boolean,
): Extract<LogLevel, "debug" | "info"> =>
  has("next-router-prefetch") || has(SHARED_RENDER) || ROUTINE.test(path) ? "debug" : "info";
