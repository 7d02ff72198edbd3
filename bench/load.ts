import { setTimeout as sleep } from "node:timers/promises";
import { isRefusal } from "@/lib/config/refusal";
import type { Call, Http } from "./http";
import type { Load } from "./options";
import { progress } from "./report";
import { percentile, type Result, summarise } from "./stats";

type Pace = Pick<Load, "duration" | "concurrency" | "requests" | "rate">;

/** The number of requests, where the options fix it. Otherwise the clock ends the run. */
export const plannedRequests = ({ requests, rate, duration }: Pace): number | undefined =>
  requests ?? (rate && Math.ceil(rate * duration));

/**
 * Sends calls, which are built beforehand, until the run is over or `callAt` has no more. With a rate,
 * latency counts from the planned send time, so a server that stalls cannot hide the wait that it caused.
 */
export async function runLoad(
  http: Pick<Http, "send">,
  name: string,
  pace: Pace,
  callAt: (index: number) => Call | undefined,
  expected = (status: number): boolean => status >= 200 && status < 300,
): Promise<Result> {
  const latencies: number[] = [];
  const errors: string[] = [];
  const timings: Record<string, number[]> = {};
  const total = plannedRequests(pace);
  const start = performance.now();
  const over = (index: number): boolean =>
    total ? index >= total : performance.now() - start >= pace.duration * 1000;
  let next = 0;

  async function connection(): Promise<void> {
    for (let index = next++; !over(index); index = next++) {
      const call = callAt(index);
      if (!call) return;
      const planned = pace.rate ? start + (index * 1000) / pace.rate : performance.now();
      while (planned > performance.now()) await sleep(Math.max(0, planned - performance.now()));
      try {
        const { status, serverTiming } = await http.send(call);
        if (expected(status)) latencies.push(performance.now() - planned);
        else errors.push(`HTTP ${status}`);
        for (const [, metric = "", ms] of serverTiming.matchAll(/([\w-]+);dur=([\d.]+)/g)) {
          timings[metric] ??= [];
          timings[metric].push(Number(ms));
        }
      } catch (error) {
        if (isRefusal(error)) throw error;
        errors.push((error as NodeJS.ErrnoException).code ?? String(error));
      }
      progress(`${name}: ${latencies.length} done, ${errors.length} failed`);
    }
  }

  await Promise.all(Array.from({ length: pace.concurrency }, connection));
  const client = summarise(latencies, errors, performance.now() - start);
  const medians = Object.entries(timings).map(([metric, all]) => [`${metric}Ms`, percentile(all, 50)]);
  return { name, client, server: Object.fromEntries(medians) };
}

const PATIENCE_MS = 60_000;

/** Waits for `left` to reach 0, and gives up after a minute without progress. Returns what is left. */
export async function waitForNone(what: string, left: () => number | Promise<number>): Promise<number> {
  let [last, movedAt] = [Number.NaN, 0];
  for (;;) {
    const now = await left();
    if (now !== last) [last, movedAt] = [now, performance.now()];
    if (now <= 0 || performance.now() - movedAt > PATIENCE_MS) return Math.max(0, now);
    progress(`${what}: ${now} left`);
    // Asking costs the server something, so ask seldom while much is left.
    await sleep(now > 200 ? 250 : 25);
  }
}
