import { drizzle, type NodePgDatabase } from "drizzle-orm/node-postgres";
import pg from "pg";
import { env } from "@/lib/config/env";
import { singleton } from "@/lib/config/singleton";
import { getLogger } from "@/lib/logging";

/** Connects on first use, so importing this needs no database. */
export const pool: pg.Pool = singleton("pool", () =>
  new pg.Pool({ connectionString: env().DATABASE_URL, max: 10, connectionTimeoutMillis: 10_000 })
    // Without these listeners, a database restart kills the process.
    .on("error", (error) => getLogger("db").warn("Lost an idle connection: {error}", { error }))
    .on("connect", (client) => client.on("error", () => {})),
);

export const db: NodePgDatabase = drizzle({ client: pool, casing: "snake_case" });

/** The database or a transaction on it. Inside a transaction, never use `db`: it can starve the pool. */
export type Db = Omit<NodePgDatabase, "$client">;
