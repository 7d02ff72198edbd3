import { PgBoss } from "pg-boss";
import { LANES } from "./jobs";

/** Creates or upgrades pg-boss's own schema, and our lanes in it. */
export async function installQueue(connectionString: string): Promise<void> {
  const boss = new PgBoss({ connectionString, supervise: false, schedule: false, max: 2 });
  await boss.start();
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
  } finally {
    await boss.stop({ graceful: false });
  }
}
