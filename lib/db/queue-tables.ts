import { setTimeout as sleep } from "node:timers/promises";
import { PgBoss } from "pg-boss";
import { LANES } from "@/lib/config/lanes";
import { getLogger } from "@/lib/logging";

const INDEX_WAIT_MS = 10 * 60_000;
const logger = getLogger("queue");

/** An upgrade of pg-boss builds its indexes in the background, and stopping would cancel that. */
async function finishIndexes(boss: PgBoss): Promise<void> {
  let failed = false;
  boss.once("error", () => (failed = true));
  for (const end = Date.now() + INDEX_WAIT_MS; !failed && Date.now() < end; await sleep(100)) {
    if ((await boss.getBamStatus()).every(({ status }) => status === "completed")) return;
  }
  logger.warn("pg-boss has not finished its indexes, and will go on at the next start.");
}

/** Creates or upgrades pg-boss's own schema, and our lanes in it. pg-boss locks for itself. */
export async function installQueue(connectionString: string): Promise<void> {
  const boss = new PgBoss({
    connectionString,
    supervise: false,
    schedule: false,
    registerInstance: false,
    bamIntervalSeconds: 10,
    max: 2,
  });
  await boss.on("error", (error) => logger.warn("pg-boss: {error}", { error })).start();
  try {
    for (const [name, { retryLimit }] of Object.entries(LANES)) {
      const options = {
        retryLimit,
        retryDelay: 2,
        retryBackoff: true,
        retryDelayMax: 8 * 3600,
        // A job whose worker died or froze is handed out again after this.
        expireInSeconds: 60,
        deleteAfterSeconds: 7 * 86_400,
      };
      await boss.createQueue(name, options);
      await boss.updateQueue(name, options);
    }
    await finishIndexes(boss);
  } finally {
    await boss.stop({ graceful: false });
  }
}
