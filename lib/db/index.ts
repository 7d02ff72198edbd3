import { EventEmitter } from "node:events";
import { drizzle, type NodePgDatabase } from "drizzle-orm/node-postgres";
import pg from "pg";
import { env } from "@/lib/config/env";
import { singleton } from "@/lib/config/singleton";
import { getLogger } from "@/lib/logging";

/** Emits "use" in the async context of whoever asks for a connection, which the pool's own events do not. */
export const poolEvents = singleton("pool-events", () => new EventEmitter<{ use: [] }>());

export const NO_DATABASE = "DATABASE_URL is not set. Connect a Postgres database, then deploy again.";

/** Reads the settings when it is used, so that importing this needs neither them nor a database. */
class SitePool extends pg.Pool {
  override connect(): Promise<pg.PoolClient>;
  override connect(callback: Parameters<pg.Pool["connect"]>[0]): void;
  override connect(...args: unknown[]): unknown {
    const { DATABASE_URL, DATABASE_POOL_SIZE, VERCEL } = env();
    // Without a URL, `pg` would try whatever Postgres the machine has.
    if (!DATABASE_URL) throw new Error(NO_DATABASE);
    this.options.connectionString = DATABASE_URL;
    this.options.max = DATABASE_POOL_SIZE;
    // A new connection costs more than most requests do. But Vercel keeps a function awake until they close.
    this.options.idleTimeoutMillis = VERCEL ? 10_000 : 120_000;
    poolEvents.emit("use");
    return super.connect(...(args as Parameters<pg.Pool["connect"]>));
  }
}

function createPool(): pg.Pool {
  // Without these listeners, a database restart kills the process.
  return new SitePool({ connectionTimeoutMillis: 10_000, keepAlive: true })
    .on("error", (error) => getLogger("db").warn("Lost an idle connection: {error}", { error }))
    .on("connect", (client) => client.on("error", () => {}));
}

export const pool: pg.Pool = singleton("pool", createPool);

export const db: NodePgDatabase = drizzle({ client: pool, casing: "snake_case" });

/** The database or a transaction on it. Inside a transaction, never use `db`: it can starve the pool. */
export type Db = Omit<NodePgDatabase, "$client">;
