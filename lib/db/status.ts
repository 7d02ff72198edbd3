import { pool } from ".";
import journal from "./migrations/meta/_journal.json";

export const isMissingTable = (error: unknown): boolean => (error as { code?: string })?.code === "42P01";

/** When the newest migration in the database was written, or 0 if it has none. Throws if it does not answer. */
export async function latestMigration(): Promise<number> {
  const { rows } = await pool
    .query("select max(created_at) as latest from drizzle.__drizzle_migrations")
    .catch((error: unknown) => (isMissingTable(error) ? { rows: [] } : Promise.reject(error)));
  return Number(rows[0]?.latest ?? 0);
}

/** How many of this code's migrations the database lacks. */
export async function pendingMigrations(): Promise<number> {
  const latest = await latestMigration();
  return journal.entries.filter((entry) => entry.when > latest).length;
}
