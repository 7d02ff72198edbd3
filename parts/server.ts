// What the parts add to the web server and the worker. One line each: see docs/init.md.
import type { Handlers } from "@/lib/queue/worker";

export { bots } from "@/bots";
export { api } from "@/lib/api/part";
export { dashboard } from "@/lib/debug/part";
export { transfer } from "@/lib/transfer/part";

/** Every process loads this list as it starts, so a part should import its own code on first use. */
export type ServerPart = {
  /** Runs once in each web server and worker, before its first request or job. */
  load?(): Promise<void>;
  jobs?: Handlers;
  /** Makes sure that the part's recurring jobs are queued. Runs about once a minute. */
  start?(): Promise<void>;
  /** Runs at most hourly. */
  cleanUp?(): Promise<void>;
};
