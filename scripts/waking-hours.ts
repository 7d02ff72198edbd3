// `npx tsx scripts/waking-hours.ts`: simulates how long a month keeps Neon's database awake, in request mode.
// tests/deploy/vercel.test.ts checks its premise: an activity causes one look back, and nothing else is due.
import { hash } from "node:crypto";
import { CHECK_BACK_MS } from "@/lib/queue/wake";

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAYS = 30;
const MONTH = DAYS * 24 * HOUR;
const SLEEPS_AFTER = 5 * MINUTE;
const FREE_HOURS = 400;

/** The same numbers in every run. */
const random = (...seed: unknown[]): number => hash("sha256", seed.join(), "buffer").readUInt32BE() / 2 ** 32;

/** Activities come in groups of `together`, each spread over ten minutes, at any time of day. */
function wakingHours(perDay: number, together: number): number {
  const cron = Array.from({ length: DAYS }, (_, day) => (day * 24 + 4) * HOUR);
  const activities = Array.from(
    { length: perDay * DAYS },
    (_, i) => random("group", Math.floor(i / together)) * MONTH + random("activity", i) * 10 * MINUTE,
  );
  const looksBack = activities.map((time) => Math.ceil(time / CHECK_BACK_MS + 1) * CHECK_BACK_MS);
  const queries = [...cron, ...activities, ...looksBack].filter((time) => time < MONTH).sort((a, b) => a - b);
  const awake = queries.map((time, i) => Math.min(SLEEPS_AFTER, (queries[i + 1] ?? MONTH) - time));
  return Math.round(awake.reduce((sum, time) => sum + time) / HOUR);
}

for (const together of [1, 5]) {
  const hours = [0, 10, 100, 1000].map((perDay) => `${perDay} a day: ${wakingHours(perDay, together)} h`);
  let most = 0;
  while (wakingHours(most + 20, together) <= FREE_HOURS) most += 20;
  console.log(`In groups of ${together}. ${hours.join(", ")}. ${FREE_HOURS} h last for ${most} a day.`);
}
