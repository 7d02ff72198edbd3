// With no resident worker, something has to bring the site back when a job falls due.
// A wake-up carries no job: Postgres stays the only record, so a lost or repeated one does no harm.
import { setTimeout as sleep } from "node:timers/promises";
import { env, federates, origin } from "@/lib/config/env";
import { getValue, keepFirstValue } from "@/lib/db/kv";
import { getLogger } from "@/lib/logging";

const DAY = 86_400;
/** A message lives for a week at most, which leaves a day to deliver it. A longer wait takes several hops. */
const MAX_DELAY_SECONDS = 6 * DAY;
/** Without Vercel Queues, a function stays up for a job that is due this soon. */
const LINGER_MS = 10_000;
/** Short, since the database stays awake for five minutes after the last look. */
export const CHECK_BACK_MS = 10_000;
export const CALLER = "x-waypost-deployment";
const SECRET = ["site", "secret", "wake"];

const logger = getLogger("queue");
let lastSent = 0;

/** The bearer secret with which the site calls itself. */
export const wakeSecret = async (): Promise<string> =>
  (await getValue<string>(SECRET)) ?? keepFirstValue(SECRET, crypto.randomUUID());

async function callSite(headers: Record<string, string> = {}): Promise<number> {
  const { status } = await fetch(`${origin()}/api/cron`, {
    method: "POST",
    headers: { authorization: `Bearer ${await wakeSecret()}`, ...headers },
    signal: AbortSignal.timeout(20_000),
  });
  if (status !== 202 && status !== 204) throw new Error(`${origin()}/api/cron answered ${status}.`);
  return status;
}

/** Starts a drain in a new request. It goes to the public origin, so the current deployment runs the jobs. */
export const wakeNow = async (): Promise<void> => void (await callSite());

/**
 * Whether another deployment is current, and has now started a drain in place of ours. Only the public origin
 * knows: a rollback runs no code that could record it.
 */
export async function handOver(): Promise<boolean> {
  const id = env().VERCEL_DEPLOYMENT_ID;
  if (!id || !federates()) return false;
  try {
    return (await callSite({ [CALLER]: id })) === 202;
  } catch (error) {
    logger.warn("The site cannot reach itself, so this deployment runs the jobs: {error}", { error });
    return false;
  }
}

/** Asks Vercel Queues to call app/api/queue at a time. Returns whether it will. */
async function sendWake(time: number): Promise<boolean> {
  if (!env().VERCEL_DEPLOYMENT_ID) return false;
  const now = Math.floor(Date.now() / 1000);
  // Hops count back from the job's time, so that every drain asks for the same ones.
  const delaySeconds = (Math.max(Math.ceil(time / 1000) - now - 1, 0) % MAX_DELAY_SECONDS) + 1;
  const second = now + delaySeconds;
  if (second === lastSent) return true;
  try {
    const { send } = await import("@vercel/queue");
    const options = { delaySeconds, retentionSeconds: delaySeconds + DAY, idempotencyKey: `wake-${second}` };
    await send("waypost-wake", {}, options);
    lastSent = second;
    return true;
  } catch (error) {
    logger.warn("Vercel Queues took no wake-up, so later requests must do: {error}", { error });
    return false;
  }
}

/** Should this function die, a second look finds its jobs. A preview's would wake production instead. */
export async function checkBack(): Promise<void> {
  if (federates()) await sendWake(Math.ceil(Date.now() / CHECK_BACK_MS + 1) * CHECK_BACK_MS);
}

/** Arranges a drain for when `due` comes, as far as Vercel allows. */
export async function wakeAt(due: Date): Promise<void> {
  const wait = Math.max(0, due.getTime() - Date.now());
  if (!federates() || (await sendWake(due.getTime())) || wait > LINGER_MS) return;
  await sleep(wait);
  await wakeNow();
}
