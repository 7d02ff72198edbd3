import { pool } from ".";
import journal from "./migrations/meta/_journal.json";

const UNDEFINED_TABLE = "42P01";

/** How many of this code's migrations the database lacks. Throws if it does not answer. */
export async function pendingMigrations(): Promise<number> {
  const { rows } = await pool
    .query("select max(created_at) as latest from drizzle.__drizzle_migrations")
    .catch((error: { code?: string }) =>
      error.code === UNDEFINED_TABLE ? { rows: [] } : Promise.reject(error),
    );
  return journal.entries.filter((entry) => entry.when > Number(rows[0]?.latest ?? 0)).length;
}
