import { env, overrideEnv, ownsDatabase } from "@/lib/config/env";
import { Refusal } from "@/lib/config/refusal";
import { NO_DATABASE, pool } from "@/lib/db";
import { keepIdentity } from "@/lib/db/identity";
import { migrate } from "@/lib/db/migrate";
import { type Embedded, openEmbedded } from "./embedded";

async function checkServer(): Promise<void> {
  const { rows } = await pool.query("show server_version").catch((error: NodeJS.ErrnoException) => {
    throw new Refusal(`Cannot use the database at DATABASE_URL: ${error.message || error.code}.`, 503);
  });
  const version = Number.parseInt(rows[0].server_version, 10);
  if (version < 15)
    throw new Refusal(`DATABASE_URL leads to Postgres ${version}; 15 or later is needed.`, 503);
}

function blameDataDir(error: Error): never {
  throw new Refusal(
    `Cannot run the embedded Postgres in DATA_DIR: ${error.message.replace(/\s+/g, " ").trim()}`,
    503,
  );
}

/** Runs `use` with the database up: the one at DATABASE_URL, or else the embedded one. */
export async function withConnection<T>(use: (embedded?: Embedded) => Promise<T>): Promise<T> {
  if (env().VERCEL && !env().DATABASE_URL) throw new Refusal(NO_DATABASE, 503);
  const embedded = env().DATABASE_URL ? undefined : await openEmbedded(env().DATA_DIR).catch(blameDataDir);
  try {
    if (embedded) overrideEnv({ DATABASE_URL: embedded.url });
    await checkServer();
    return await use(embedded);
  } finally {
    await pool.end();
    await embedded?.close();
  }
}

/** The same, with the tables migrated and the site's recorded origin in force. */
export const withDatabase = <T>(use: (embedded?: Embedded) => Promise<T>): Promise<T> =>
  withConnection(async (embedded) => {
    if (embedded || ownsDatabase()) await migrate(env().DATABASE_URL ?? "");
    await keepIdentity();
    return use(embedded);
  });
