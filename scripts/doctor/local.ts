import { localAccounts } from "@/lib/accounts/find";
import { env, handleHost, origin } from "@/lib/config/env";
import { pool } from "@/lib/db";
import { keepIdentity } from "@/lib/db/identity";
import { pendingMigrations } from "@/lib/db/status";
import { withConnection } from "../support/database";
import { check, need } from "./report";

const LATE_SECONDS = 120;

async function checkSettings(): Promise<string> {
  await keepIdentity();
  const { ALLOW_PRIVATE_ADDRESSES, ABANDON_ORIGIN, QUEUE_MODE, CRON_SECRET } = env();
  need(
    !ALLOW_PRIVATE_ADDRESSES,
    "Strangers can make the site fetch from your private network.",
    "Unset ALLOW_PRIVATE_ADDRESSES.",
    "warn",
  );
  need(!ABANDON_ORIGIN, "ABANDON_ORIGIN is needed for one start only.", "Unset it.", "warn");
  need(
    QUEUE_MODE !== "request" || CRON_SECRET,
    "A quiet site may leave jobs waiting.",
    "Set CRON_SECRET, so that the daily cron can run.",
    "warn",
  );
  return origin();
}

async function checkMigrations(): Promise<string> {
  const pending = await pendingMigrations();
  need(
    pending === 0,
    `${pending} have not been applied.`,
    "Run `npm start`, or deploy again; each applies them.",
  );
  return "all applied";
}

async function checkQueue(): Promise<string> {
  const { rows } = await pool.query(
    `select count(*) filter (where state < 'active')::int as waiting,
            count(*) filter (where state = 'failed')::int as failed,
            extract(epoch from now() - min(start_after) filter (where state < 'active'))::int as late
       from pgboss.job`,
  );
  const { waiting, failed, late } = rows[0];
  need(
    (late ?? 0) <= LATE_SECONDS,
    `A job has been due for ${Math.round(late / 60)} min, and ${waiting} are waiting.`,
    "Start a worker with `npm start` or `npm run worker`, or add more. In request mode, call /api/cron.",
  );
  return `${waiting} waiting, ${failed} given up on`;
}

/** Checks this copy's settings and database, and gives a handle or URL at which to check its site. */
export const checkLocal = (): Promise<string> =>
  withConnection(async () => {
    await check("settings", checkSettings);
    if (!(await check("migrations", checkMigrations))) return origin();
    await check("queue", checkQueue);
    const [account] = (await localAccounts()).items;
    return account ? `${account.username}@${handleHost()}` : origin();
  });
