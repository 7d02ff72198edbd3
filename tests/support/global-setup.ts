import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pg from "pg";
import type { TestProject } from "vitest/node";
import { migrate } from "@/lib/db/migrate";
import { ifKilled } from "@/scripts/support/children";
import { openEmbedded } from "@/scripts/support/embedded";

/** One Postgres for the whole run, with a migrated template from which each test file gets its databases. */
export default async function setup(project: TestProject) {
  if (!project.isRootProject()) return;
  const scratch = mkdtempSync(join(tmpdir(), "waypost-test-"));
  const postgres = await openEmbedded(scratch, "-c fsync=off -c max_connections=400");
  const cancel = ifKilled('kill -INT "$(head -n 1 "$1")"', postgres.pidFile);
  const client = new pg.Client(postgres.url);
  await client.connect();
  await client.query("create database migrated");
  await client.end();
  await migrate(new URL("/migrated", postgres.url).href);
  project.provide("postgresUrl", postgres.url);
  project.provide("scratch", scratch);
  return async () => {
    await postgres.close();
    cancel();
    rmSync(scratch, { recursive: true, force: true });
  };
}
