// The pool counts on two things that `pg` does not promise: a query calls `connect`, which reads `options` anew.
import { AsyncLocalStorage } from "node:async_hooks";
import { expect, test } from "vitest";
import { useDatabase } from "@/tests/support/database";
import { db, pool, poolEvents } from ".";

useDatabase({ DATABASE_POOL_SIZE: "2" });

test("takes settings given after its import, and tells of each use in the caller's context", async () => {
  const caller = new AsyncLocalStorage();
  const heard = [];
  poolEvents.on("use", () => heard.push(caller.getStore()));
  await Promise.all([1, 2, 3, 4].map((id) => caller.run(id, () => pool.query("select"))));
  expect([heard, pool.totalCount]).toEqual([[1, 2, 3, 4], 2]);
});

test("a transaction keeps one connection to itself", async () => {
  const backend = async (on) => (await on.execute("select pg_backend_pid() as id")).rows[0].id;
  await db.transaction(async (tx) => expect(await backend(tx)).not.toBe(await backend(db)));
});
