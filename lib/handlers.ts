import { v5 as uuidFrom } from "uuid";
import { env } from "@/lib/config/env";
import { db } from "@/lib/db";
import { countUse } from "@/lib/db/kv";
import { prune } from "@/lib/db/prune";
import { federationJobs } from "@/lib/federation/jobs";
import { queueRechecks } from "@/lib/federation/remote/recheck";
import { pruneUploads } from "@/lib/media/uploads";
import { callParts, parts } from "@/lib/parts";
import { attachCard } from "@/lib/posts/card";
import { closePoll } from "@/lib/posts/polls";
import { enqueue } from "@/lib/queue";
import type { Handlers } from "@/lib/queue/worker";

/** Runs at most hourly, and stays well inside a job's time limit. */
export async function cleanUp(): Promise<void> {
  await prune(new Date(Date.now() + 30_000));
  await pruneUploads();
  await callParts("cleanUp");
  await queueRechecks();
}

/** Which function runs each job. */
export const handlers: Handlers = {
  ...federationJobs,
  "clean-up": cleanUp,
  "link-card": attachCard,
  "close-poll": closePoll,
  ...Object.fromEntries(parts.flatMap(({ jobs = {} }) => Object.entries(jobs))),
};

async function scheduleCleanUp(): Promise<void> {
  if (env().QUEUE_MODE === "request") {
    // Only while the database is awake anyway: waking it each hour would take 60 hours a month.
    if ((await countUse(["clean-up"], 3600)) === 1) await enqueue(db, "clean-up", {});
    return;
  }
  const nextHour = new Date(Math.ceil(Date.now() / 3_600_000) * 3_600_000);
  const id = uuidFrom(`clean-up ${nextHour.toISOString()}`, uuidFrom.URL);
  await enqueue(db, "clean-up", {}, { id, startAfter: nextHour });
}

let isNewProcess = true;

/** Makes sure that the next run of each recurring job is queued. Safe to call often, from any process. */
export async function scheduleRecurring(): Promise<void> {
  // A migration may have asked for these, and a new process follows every migration.
  if (isNewProcess) await queueRechecks();
  isNewProcess = false;
  await scheduleCleanUp();
  await callParts("start");
}
