import { expect, test } from "vitest";
import { createDatabase, query, useDatabase } from "@/tests/support/database";
import { pool } from ".";
import { migrate } from "./migrate";
import journal from "./migrations/meta/_journal.json";
import { pendingMigrations } from "./status";

useDatabase();

test("migrations run once when several processes start together", async () => {
  const url = await createDatabase({ migrated: false });
  await Promise.all([migrate(url), migrate(url), migrate(url)]);
  expect(await query(url, "select id from drizzle.__drizzle_migrations")).toHaveLength(
    journal.entries.length,
  );
});

test("counts the migrations that a database lacks", async () => {
  expect(await pendingMigrations()).toBe(0);
  await pool.query("delete from drizzle.__drizzle_migrations where id = $1", [journal.entries.length]);
  expect(await pendingMigrations()).toBe(1);
  await pool.query("drop schema drizzle cascade");
  expect(await pendingMigrations()).toBe(journal.entries.length);
});
