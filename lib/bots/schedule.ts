// A schedule is a chain of delayed jobs, so whatever drains the queue also runs it.
import { and, gt, inArray, or } from "drizzle-orm";
import { v5 as uuidFrom } from "uuid";
import { active, findLocal } from "@/lib/accounts/find";
import { db } from "@/lib/db";
import { actors } from "@/lib/db/schema/actors";
import { getLogger } from "@/lib/logging";
import { enqueue, enqueueAll } from "@/lib/queue";
import type { Jobs } from "@/lib/queue/jobs";
import { type Bot, type BotHandlers, nextRun } from ".";
import { findBot, isBot, syncProfile } from "./accounts";
import { asBot } from "./events";

type Run = Jobs["bot-schedule"];

const idOf = ({ cron, timeZone, at, botId }: Run): string =>
  uuidFrom([cron, timeZone, at, botId].join(), uuidFrom.URL);

const isDue = ({ schedule }: BotHandlers, run: Run): boolean =>
  schedule?.cron === run.cron && (schedule.timeZone ?? "UTC") === run.timeZone;

async function queueNext({ cron, timeZone = "UTC" }: { cron: string; timeZone?: string }): Promise<void> {
  const startAfter = nextRun({ cron, timeZone }, new Date());
  const run = { cron, timeZone, at: startAfter.toISOString() };
  await enqueue(db, "bot-schedule", run, { id: idOf(run), startAfter });
}

/** Stores or updates each fixed bot, and queues the next run of each schedule. Safe to call often. */
export async function startBots(bots: Bot[]): Promise<void> {
  for (const { identifier, handlers } of bots) {
    if (handlers.schedule) await queueNext(handlers.schedule);
    if (!identifier) continue;
    const [account, found] = [await findLocal(identifier), await findBot(bots, identifier)];
    if (account?.type === "Service" && found) await syncProfile(account, found.profile);
    else getLogger("bots").warn("The bot @{identifier} is off: a person has that name.", { identifier });
  }
}

/** The `bot-schedule` job. Without a `botId` it adds one job for each bot, so that each is retried alone. */
export async function runSchedule(bots: Bot[], run: Run): Promise<void> {
  if (run.botId) {
    return asBot(bots, { botId: run.botId, id: idOf(run) }, (session, on) =>
      isDue(on, run) ? on.schedule?.run(session, new Date(run.at)) : undefined,
    );
  }
  const due = bots.filter(({ handlers }) => isDue(handlers, run));
  if (due.length === 0) return;
  const fixed = due.flatMap(({ identifier }) => identifier ?? []);
  const followed = fixed.length < due.length ? gt(actors.followersCount, 0) : undefined;
  const accounts = await db
    .select({ botId: actors.id })
    .from(actors)
    .where(and(isBot, active, or(inArray(actors.username, fixed), followed)));
  const jobs = accounts.map(({ botId }) => ({
    payload: { ...run, botId },
    id: idOf({ ...run, botId }),
    group: botId,
  }));
  await enqueueAll(db, "bot-schedule", jobs);
  await queueNext(run);
}
