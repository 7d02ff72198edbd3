import { getRollbackPlans } from "pg-boss";
import { expect, onTestFinished, test, vi } from "vitest";
import { db, pool } from "@/lib/db";
import { migrate } from "@/lib/db/migrate";
import { createDatabase, query, useDatabase } from "@/tests/support/database";
import { enqueue, getBoss } from ".";
import { installQueue } from "./install";
import { drain } from "./worker";

useDatabase();

test("after a rollback, jobs run on the schema of a later pg-boss, which then sends no query for hours", async () => {
  await pool.query("update pgboss.version set version = version + 1; alter table pgboss.job add later text");
  vi.useFakeTimers({ toFake: ["setInterval", "setTimeout", "clearInterval", "clearTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
  await getBoss();
  await enqueue(db, "clean-up", {});
  await pool.query("select pg_sleep(0.2)");
  const queries = vi.spyOn(pool, "query");
  await vi.advanceTimersByTimeAsync(6 * 3_600_000);
  expect(queries).not.toHaveBeenCalled();
  vi.useRealTimers();

  const cleanUp = vi.fn();
  await drain({ "clean-up": cleanUp }, new Date(Date.now() + 60_000));
  expect(cleanUp).toHaveBeenCalledOnce();
});

test("an upgrade of pg-boss ends with all its indexes built, also when two run at once", async () => {
  const url = await createDatabase();
  const indexes = () =>
    query(
      url,
      "select indexrelid::regclass::text from pg_index where indrelid = 'pgboss.job_common'::regclass and indisvalid order by 1",
    );
  const [current, [{ version }]] = [await indexes(), await query(url, "select version from pgboss.version")];
  // Versions 45 and 46 add indexes in the background.
  for (let from = version; from > 44; from--) await query(url, getRollbackPlans("pgboss", from));
  expect((await indexes()).length).toBeLessThan(current.length);
  await Promise.all([migrate(url), migrate(url), installQueue(url)]);
  expect(await indexes()).toEqual(current);
});
