import { randomUUID } from "node:crypto";
import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { afterAll, beforeAll, inject } from "vitest";
import { overrideEnv } from "@/lib/config/env";
import { pool } from "@/lib/db";
import { noSettings } from "./environment";

/** A new folder, removed when the run ends. */
export const tempDir = (prefix = "data-") => mkdtempSync(join(inject("scratch"), prefix));

/** Runs one statement on a connection of its own, and returns the rows. */
export async function query(url: string, text: string, values?: unknown[]) {
  const client = new pg.Client(url).on("error", () => {});
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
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
  afterAll(() => pool.end());
}
