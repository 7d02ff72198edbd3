// With no resident worker, something has to bring the site back when a job falls due.
// A wake-up carries no job: Postgres stays the only record, so a lost or repeated one does no harm.
import { setTimeout as sleep } from "node:timers/promises";
import { env, origin } from "@/lib/config/env";
import { getValue, keepFirstValue } from "@/lib/db/kv";
import { getLogger } from "@/lib/logging";

/** A message lives for a day. A longer wait takes several hops. */
const MAX_DELAY_SECONDS = 20 * 3600;
/** Without Vercel Queues, a function stays up for a job that is due this soon. */
const LINGER_MS = 10_000;
const SECRET = ["site", "secret", "wake"];

let lastSent = 0;

/** The bearer secret with which the site calls itself. */
export const wakeSecret = async (): Promise<string> =>
  (await getValue<string>(SECRET)) ?? keepFirstValue(SECRET, crypto.randomUUID());

/** Starts a drain in a new request. It goes to the public origin, so the newest deployment runs the jobs. */
export async function wakeNow(): Promise<void> {
  const response = await fetch(`${origin()}/api/cron`, {
    method: "POST",
    headers: { authorization: `Bearer ${await wakeSecret()}` },
    signal: AbortSignal.timeout(20_000),
  });
  if (!response.ok) throw new Error(`${origin()}/api/cron answered ${response.status}.`);
}

/** Asks Vercel Queues to call app/api/queue at a time. Returns whether it will. */
export async function sendWake(time: number): Promise<boolean> {
  if (!env().VERCEL_DEPLOYMENT_ID) return false;
  const now = Math.floor(Date.now() / 1000);
  const second = Math.min(Math.max(Math.ceil(time / 1000), now + 1), now + MAX_DELAY_SECONDS);
  if (second === lastSent) return true;
  try {
    const { send } = await import("@vercel/queue");
    await send("waypost-wake", {}, { delaySeconds: second - now, idempotencyKey: `wake-${second}` });
    lastSent = second;
    return true;
  } catch (error) {
    getLogger("queue").warn("Vercel Queues took no wake-up, so later requests must do: {error}", { error });
    return false;
  }
}

/** Arranges a drain for when `due` comes, as far as Vercel allows. */
export async function wakeAt(due: Date): Promise<void> {
  const wait = Math.max(0, due.getTime() - Date.now());
  if ((await sendWake(due.getTime())) || wait > LINGER_MS) return;
  await sleep(wait);
  await wakeNow();
}
