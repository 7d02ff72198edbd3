import { drizzle, type NodePgDatabase } from "drizzle-orm/node-postgres";
import pg from "pg";
import { env } from "@/lib/config/env";
import { singleton } from "@/lib/config/singleton";
import { getLogger } from "@/lib/logging";

/** Reads the settings on the first query, so that importing this needs neither them nor a database. */
function createPool(): pg.Pool {
  const created = new pg.Pool({ connectionTimeoutMillis: 10_000, keepAlive: true });
  Object.defineProperties(created.options, {
    connectionString: { enumerable: true, get: () => env().DATABASE_URL },
    max: { get: () => env().DATABASE_POOL_SIZE },
  });
  // Without these listeners, a database restart kills the process.
  return created
    .on("error", (error) => getLogger("db").warn("Lost an idle connection: {error}", { error }))
    .on("connect", (client) => client.on("error", () => {}));
}

export const pool: pg.Pool = singleton("pool", createPool);

export const db: NodePgDatabase = drizzle({ client: pool, casing: "snake_case" });

/** The database or a transaction on it. Inside a transaction, never use `db`: it can starve the pool. */
export type Db = Omit<NodePgDatabase, "$client">;
