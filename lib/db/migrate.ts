import { drizzle } from "drizzle-orm/node-postgres";
import { migrate as applyMigrations } from "drizzle-orm/node-postgres/migrator";
import pg from "pg";
import { installQueue } from "./queue-tables";

export const MIGRATIONS = "lib/db/migrations";
const LOCK = 0x77617970;

/** Brings the tables and the queue up to date. Safe to run twice and at once. */
export async function migrate(connectionString: string, migrationsFolder = MIGRATIONS): Promise<void> {
  const [guard, client] = [new pg.Client(connectionString), new pg.Client(connectionString)];
  try {
    await Promise.all([guard.connect(), client.connect()]);
    // A lock held by a transaction, unlike one held by a session, works through a pooler.
    await guard.query(`begin; select pg_advisory_xact_lock(${LOCK})`);
    await applyMigrations(drizzle({ client }), { migrationsFolder });
  } finally {
    await Promise.all([guard.end(), client.end()]);
  }
  // Outside the lock: an index build would wait for whoever waits for it.
  await installQueue(connectionString);
}
