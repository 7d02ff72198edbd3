import { Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { db } from "@/lib/db";
import { batched, isAnyOf } from "@/lib/db/batch";
import { failingHosts } from "@/lib/db/schema/federation";
import type { Postponed } from "@/lib/queue/worker";

const failingAmong = batched((hosts: string[]) =>
  db.select().from(failingHosts).where(isAnyOf(failingHosts.host, hosts)),
);

/** Throws if the host is paused or asked us to wait. Returns whether its last delivery failed. */
export async function checkHost(host: string): Promise<boolean> {
  const failing = (await failingAmong(host)).find((row) => row.host === host);
  if (!failing) return false;
  const { since, lastFailedAt, retryAt } = failing;
  if (Number(lastFailedAt) - Number(since) > limits.deadHostDays * 86_400_000) {
    throw new Refusal(
      `${host} has failed for ${limits.deadHostDays} days, and is paused until it is heard from.`,
    );
  }
  if (retryAt && retryAt > new Date())
    throw Object.assign(new Error(`${host} asked us to wait.`), { retryAt });
  return true;
}

export async function markFailing(host: string, error: Postponed): Promise<void> {
  const set = { lastFailedAt: new Date(), lastError: error.message, retryAt: error.retryAt };
  await db
    .insert(failingHosts)
    .values({ host, ...set })
    .onConflictDoUpdate({ target: failingHosts.host, set });
}

/** The host took a delivery or sent one. */
export const markAlive: (host: string) => Promise<unknown> = batched((hosts: string[]) =>
  db.delete(failingHosts).where(isAnyOf(failingHosts.host, hosts)),
);
