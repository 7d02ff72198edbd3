import { randomUUID } from "node:crypto";
import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { afterAll, beforeAll, inject } from "vitest";
import { overrideEnv } from "@/lib/config/env";
import { noSettings } from "./environment";

/** A new folder, removed when the run ends. */
export const tempDir = (prefix = "data-") => mkdtempSync(join(inject("scratch"), prefix));

const pools = new Map<string, pg.Pool>();

/** Runs one statement and returns the rows. A connection lasts only from one poll to the next. */
export async function query(url: string, text: string, values?: unknown[]) {
  const options = { connectionString: url, idleTimeoutMillis: 500, allowExitOnIdle: true };
  if (!pools.has(url))
    pools.set(
      url,
      new pg.Pool(options).on("error", () => {}),
    );
  return (await pools.get(url).query(text, values)).rows;
}

/** Makes a database on the run's Postgres, and returns its URL. */
export async function createDatabase({ migrated = true } = {}) {
  const name = `test_${randomUUID().replaceAll("-", "")}`;
  await query(inject("postgresUrl"), `create database ${name} ${migrated ? "template migrated" : ""}`);
  return new URL(`/${name}`, inject("postgresUrl")).href;
}

/** Call at the top of a test file: puts a migrated database of its own behind `db`, and applies settings. */
export function useDatabase(env: Record<string, string> = {}) {
  overrideEnv({ ...noSettings, DATA_DIR: tempDir(), ...env });
  beforeAll(async () => overrideEnv({ DATABASE_URL: await createDatabase() }));
  // Imported late, since Drizzle takes a second to load and tests of the built site do without it.
  afterAll(async () => (await import("@/lib/db")).pool.end());
}
