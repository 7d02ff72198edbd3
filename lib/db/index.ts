import { EventEmitter } from "node:events";
import { drizzle, type NodePgDatabase } from "drizzle-orm/node-postgres";
import pg from "pg";
import { env } from "@/lib/config/env";
import { singleton } from "@/lib/config/singleton";
import { getLogger } from "@/lib/logging";

/** Emits "use" in the async context of whoever asks for a connection, which the pool's own events do not. */
export const poolEvents = singleton("pool-events", () => new EventEmitter<{ use: [] }>());

export const NO_DATABASE = "DATABASE_URL is not set. Connect a Postgres database, then deploy again.";

/** Without a URL, `pg` would try whatever Postgres the machine has. */
function databaseUrl(): string {
  const { DATABASE_URL } = env();
  if (!DATABASE_URL) throw new Error(NO_DATABASE);
  return DATABASE_URL;
}

/** Reads the settings on the first query, so that importing this needs neither them nor a database. */
function createPool(): pg.Pool {
  const created = new pg.Pool({ connectionTimeoutMillis: 10_000, keepAlive: true });
  Object.defineProperties(created.options, {
    connectionString: { enumerable: true, get: databaseUrl },
    max: { get: () => env().DATABASE_POOL_SIZE },
    // A new connection costs more than most requests do. But Vercel keeps a function awake until they close.
    idleTimeoutMillis: { get: () => (env().VERCEL ? 10_000 : 120_000) },
  });
  created.connect = new Proxy(created.connect, {
    apply(connect, self, args) {
      poolEvents.emit("use");
      return Reflect.apply(connect, self, args);
    },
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
