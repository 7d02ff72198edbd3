import { setTimeout as sleep } from "node:timers/promises";
import type { Job } from "pg-boss";
import { isRefusal } from "@/lib/config/refusal";
import { getLogger } from "@/lib/logging";
import { traceJob } from "@/lib/logging/trace";
import { type Envelope, getBoss, queueEvents } from ".";
import { nextDue, noteBacklog } from "./backlog";
import { type JobName, type Jobs, LANES, type Lane } from "./jobs";
import { setAside } from "./table";
import { offerSetAside, UnknownJob } from "./unknown";

export type Handler<Name extends JobName> = (payload: Jobs[Name], attempt: number) => Promise<unknown>;
export type Handlers = { [Name in JobName]?: Handler<Name> };

/** A failure that should not be retried before a given time. */
export type Postponed = Error & { retryAt?: Date };

const POLL_MS = 250;
const SUPERVISE_MS = 10_000;
const lanes = Object.keys(LANES) as Lane[];
const logger = getLogger("queue");

/** Runs one job and records a failure. Returns whether the job is done. */
function runJob(handlers: Handlers, lane: Lane, job: Job<Envelope>): Promise<boolean> {
  const { name, payload, trace } = job.data;
  const attempt = job.retryCount + 1;
  return traceJob(name, trace, async () => {
    try {
      const handler = handlers[name] as Handler<JobName> | undefined;
      if (!handler) throw new UnknownJob(name);
      await handler(payload, attempt);
      return true;
    } catch (error) {
      if (error instanceof Error && error.name === "UnknownJob") {
        logger.warn("Kept a {kind} job, which this version does not know.", { kind: error.message });
        await setAside(lane, job.id, error.message);
        return false;
      }
      if (isRefusal(error) && error.status !== 429) {
        logger.info("Dropped a {name} job: {reason}", { name, reason: error.message });
        return true;
      }
      const level = attempt > LANES[lane].retryLimit ? "error" : "warn";
      logger[level]("A {name} job failed on attempt {attempt}: {error}", { name, attempt, error });
      const boss = await getBoss();
      // Only the first line: a database error goes on to list the query's parameters.
      await boss.fail(lane, job, { message: String(error).split("\n")[0] });
      const { retryAt } = error as Postponed;
      if (retryAt) await boss.update(lane, undefined, { id: job.id, startAfter: retryAt });
      return false;
    }
  });
}

/** Keeps a lane's slots full until `done`. No job waits for another, so a slow peer delays only itself. */
async function runLane(handlers: Handlers, lane: Lane, done: (idle: boolean) => boolean): Promise<void> {
  const { concurrency, perGroup } = LANES[lane];
  const running = new Map<Job<Envelope>, Promise<void>>();
  const finished: Job<Envelope>[] = [];
  const report = (error: unknown): void => logger.warn("The {lane} lane stumbled: {error}", { lane, error });
  let wake = (): void => {};
  const wakeSoon = (): void => void setTimeout(wake, 10);

  function start(job: Job<Envelope>): void {
    const run = runJob(handlers, lane, job)
      .then((ok) => void (ok && finished.push(job)), report)
      .finally(() => {
        running.delete(job);
        wakeSoon();
      });
    running.set(job, run);
  }

  // In batches, which is several times faster than one by one. Kept for the next round if this fails.
  async function removeFinished(): Promise<void> {
    const batch = [...finished];
    if (batch.length > 0) await (await getBoss()).deleteJob(lane, batch);
    finished.splice(0, batch.length);
  }

  async function fill(): Promise<number> {
    const batchSize = Math.min(perGroup, concurrency - running.size);
    if (batchSize <= 0) return 0;
    const groups = Map.groupBy(running.keys(), (job) => job.groupId);
    const ignoreGroups = [...groups].flatMap(([id, jobs]) => (id && jobs.length >= perGroup ? [id] : []));
    const jobs = await (await getBoss()).fetch<Envelope>(lane, { batchSize, ignoreGroups });
    jobs.forEach(start);
    if (jobs.length === perGroup) await noteBacklog();
    return jobs.length;
  }

  queueEvents.on("enqueued", wakeSoon);
  for (let idle = false; !done(idle); ) {
    try {
      await removeFinished();
      const wasEmpty = running.size === 0;
      const fetched = await fill();
      idle = wasEmpty && fetched === 0;
      if (fetched === perGroup || done(idle)) continue;
      await Promise.race([new Promise<void>((resolve) => (wake = resolve)), sleep(POLL_MS)]);
    } catch (error) {
      report(error);
      idle = running.size === 0;
      await sleep(2000);
    }
  }
  queueEvents.off("enqueued", wakeSoon);
  await Promise.all(running.values());
  await removeFinished().catch(report);
}

/** Hands out again the jobs of a worker that died, and removes old failed ones. */
async function supervise(): Promise<void> {
  await (await getBoss()).supervise();
  await offerSetAside();
}

/** Works until stopped. Stopping lets the running jobs finish. */
export function startWorker(handlers: Handlers): { stop(): Promise<void> } {
  let stopped = false;
  const loops = Promise.all(lanes.map((lane) => runLane(handlers, lane, () => stopped)));
  const timer = setInterval(
    () => supervise().catch((error: unknown) => logger.warn("Cannot supervise: {error}", { error })),
    SUPERVISE_MS,
  );
  return {
    async stop() {
      stopped = true;
      clearInterval(timer);
      await loops;
    },
  };
}

/** Works until nothing is due, or starts no more jobs after `deadline`. */
export async function drain(
  handlers: Handlers,
  deadline: Date,
): Promise<{ more: boolean; nextDue: Date | undefined }> {
  await supervise();
  const late = (): boolean => Date.now() >= deadline.getTime();
  // A job in one lane can add jobs to another, so a lane rests only when all are idle.
  const busy = new Set(lanes);
  for (;;) {
    await Promise.all(
      lanes.map((lane) =>
        runLane(handlers, lane, (idle) => {
          busy[idle ? "delete" : "add"](lane);
          return busy.size === 0 || late();
        }),
      ),
    );
    const due = await nextDue();
    const more = due !== undefined && due <= new Date();
    if (!more || late()) return { more, nextDue: due };
    await sleep(POLL_MS);
  }
}
