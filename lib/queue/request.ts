// QUEUE_MODE=request: jobs run in the web process, after responses.
import { AsyncLocalStorage } from "node:async_hooks";
import { getDeadline } from "@vercel/functions";
import { after } from "next/server";
import { env, ownsDatabase } from "@/lib/config/env";
import { singleton } from "@/lib/config/singleton";
import { poolEvents } from "@/lib/db";
import { getLogger } from "@/lib/logging";
import { queueEvents } from ".";
import { checkBack, handOver, wakeAt, wakeNow } from "./wake";
import { drain, type Handlers } from "./worker";

/** What to run. Loaded on first need, which keeps it out of a cold start. */
type LoadJobs = () => Promise<{ handlers: Handlers; scheduleRecurring(): Promise<void> }>;

/** Left at the end of a function's time, for the jobs in hand and the wake-up. */
const RESERVE_MS = 45_000;
/** How often requests that add no job look for due ones. */
const LOOK_MS = 10_000;
const MINUTE = 60_000;
/** The longest that `setTimeout` can wait. */
const MAX_TIMER_MS = 2 ** 31 - 1;

type State = {
  running?: Promise<void>;
  wanted: boolean;
  lookedAt: number;
  scheduledAt: number;
  timer?: NodeJS.Timeout;
};
const state = singleton("drain", (): State => ({ wanted: false, lookedAt: 0, scheduledAt: 0 }));
const inDrain = singleton("in-drain", () => new AsyncLocalStorage<true>());

const report = (error: unknown): void => getLogger("queue").warn("A drain failed: {error}", { error });

async function drainOnce(load: LoadJobs, deadline: Date): Promise<Date | undefined> {
  if (await handOver()) return undefined;
  const { handlers, scheduleRecurring } = await load();
  if (Date.now() - state.scheduledAt > MINUTE) {
    await scheduleRecurring();
    state.scheduledAt = Date.now();
  }
  return (await drain(handlers, deadline)).nextDue;
}

/** A process that lives on, unlike a Vercel function, needs only a timer to come back. */
function setTimer(load: LoadJobs, due: Date): void {
  clearTimeout(state.timer);
  const wait = Math.min(Math.max(0, due.getTime() - Date.now()), MAX_TIMER_MS);
  state.timer = setTimeout(() => runDueJobs(load).catch(report), wait).unref();
}

/** Runs due jobs within this request's time, then arranges the next run. One drain at a time in a process. */
export function runDueJobs(load: LoadJobs): Promise<void> {
  const { QUEUE_DRAIN_SECONDS, QUEUE_MODE, VERCEL } = env();
  const cutOff = (getDeadline()?.getTime() ?? Number.POSITIVE_INFINITY) - RESERVE_MS;
  const deadline = new Date(Math.min(Date.now() + QUEUE_DRAIN_SECONDS * 1000, cutOff));
  return inDrain.run(true, async () => {
    // A drain under way may have looked before our job was committed. All who wait share the next one.
    state.wanted = true;
    while (state.running) await state.running;
    if (!state.wanted) return;
    state.wanted = false;
    const drained = drainOnce(load, deadline);
    const release = (): void => {
      state.running = undefined;
      state.lookedAt = Date.now();
    };
    state.running = drained.then(release, release);
    const due = await drained;
    if (!due || QUEUE_MODE !== "request") return;
    if (VERCEL) await wakeAt(due);
    else setTimer(load, due);
  });
}

/** Does the same once the response has been sent. */
export const runJobsAfterResponse = (load: LoadJobs): void => after(() => runDueJobs(load).catch(report));

/** A wake-up comes to the deployment that sent it, which may have been replaced. So its query starts no drain here. */
export const passOnWake = (): Promise<void> =>
  inDrain.run(true, wakeNow).catch((error: unknown) => {
    getLogger("queue").warn("Could not pass on a wake-up: {error}", { error });
    throw error;
  });

/** Makes each request that adds a job drain the queue, and others now and then. */
export function startRequestMode(load: LoadJobs): void {
  if (!ownsDatabase()) return;
  const ifInRequest = (listener: () => void) => (): void => {
    try {
      if (!inDrain.getStore()) listener();
    } catch {
      // `after` throws outside a request, and then the next request drains.
    }
  };
  const onJob = (): void => {
    runJobsAfterResponse(load);
    after(checkBack);
  };
  const onQuery = (): void => {
    if (state.running || Date.now() - state.lookedAt < LOOK_MS) return;
    runJobsAfterResponse(load);
    state.lookedAt = Date.now();
  };
  queueEvents.on("enqueued", ifInRequest(onJob));
  poolEvents.on("use", ifInRequest(onQuery));
}
