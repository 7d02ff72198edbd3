// Jobs are made and moved by pg-boss's API alone, so these fail if it comes to store them another way.
import { beforeEach, expect, test } from "vitest";
import { db, pool } from "@/lib/db";
import { useDatabase } from "@/tests/support/database";
import { enqueue, getBoss } from ".";
import * as table from "./table";

useDatabase();
beforeEach(async () => void (await (await getBoss()).deleteAllJobs("deliver")));

const add = (group: string, options = {}) =>
  enqueue(db, "deliver", { outgoingId: "", inbox: "" }, { group, ...options });
const take = async () => (await (await getBoss()).fetch("deliver"))[0];
const depth = async () => (await table.laneDepths()).find(({ lane }) => lane === "deliver");

test("reads what is waiting, running and failing", async () => {
  const startAfter = new Date(Date.now() + 3_600_000);
  await add("later", { startAfter });
  expect(await table.nextDue()).toEqual(startAfter);
  await add("now");
  await table.analyse();
  expect(Object.fromEntries(await table.waitingByGroup("deliver"))).toEqual({ later: 1, now: 1 });
  expect(await depth()).toMatchObject({ due: 1, later: 1, running: 0 });

  const job = await take();
  expect(await depth()).toMatchObject({ due: 0, later: 1, running: 1 });
  expect(Number(await table.nextDue())).toBeLessThanOrEqual(Date.now() + 70_000);
  await (await getBoss()).fail("deliver", job, { message: "Down." });
  expect(await table.failedJobs(10)).toMatchObject([
    { id: job.id, name: "deliver", host: "now", attempts: 1, error: "Down.", nextAttempt: expect.any(Date) },
  ]);
});

test("sets a job aside and puts it back, with no attempt used", async () => {
  await add("host");
  const job = await take();
  await table.setAside("deliver", job.id, "dance");
  expect([await take(), await table.countSetAside()]).toEqual([undefined, [{ kind: "dance", jobs: 1 }]]);
  await table.putBackSetAside();
  expect(await take()).toMatchObject({ id: job.id, retryCount: 0 });
});

test("gives an old job its time again", async () => {
  const id = crypto.randomUUID();
  await add("host", { id, startAfter: new Date(Date.now() - 30 * 86_400_000) });
  await table.keepRestoredJobs(pool);
  const [{ keepUntil }] = await (await getBoss()).findJobs("deliver", { id });
  expect(Number(keepUntil)).toBeGreaterThan(Date.now() + 13 * 86_400_000);
});
