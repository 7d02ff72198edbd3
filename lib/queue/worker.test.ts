import { expect, onTestFinished, test, vi } from "vitest";
import { Refusal } from "@/lib/config/refusal";
import { db, pool } from "@/lib/db";
import { useDatabase } from "@/tests/support/database";
import { enqueue, enqueueAll } from ".";
import { countSetAside } from "./table";
import { UnknownJob } from "./unknown";
import { drain, startWorker } from "./worker";

useDatabase();
const soon = () => new Date(Date.now() + 60_000);
const delivery = (inbox: string) => ({ payload: { outgoingId: "", inbox }, group: inbox });

test("a host that never answers holds up no other", async () => {
  await enqueueAll(db, "deliver", Array(1000).fill(delivery("stuck")));
  await enqueueAll(db, "deliver", [delivery("quick")]);
  const [stuck, quick] = [Promise.withResolvers(), Promise.withResolvers()];
  let held = 0;
  const worker = startWorker({
    deliver: async ({ inbox }) => (inbox === "quick" ? quick.resolve(held) : ++held && stuck.promise),
  });
  expect(await quick.promise).toBeLessThan(100);
  const stopped = worker.stop();
  stuck.resolve();
  await stopped;
  await pool.query("delete from pgboss.job");
});

test("a drain follows jobs across lanes", async () => {
  const delivered = [];
  await enqueue(db, "clean-up", {});
  const handlers = {
    "clean-up": () => enqueueAll(db, "deliver", [delivery("next")]),
    deliver: async ({ inbox }) => delivered.push(inbox),
  };
  expect(await drain(handlers, soon())).toEqual({ more: false, nextDue: undefined });
  expect(delivered).toEqual(["next"]);
});

test("jobs with one id run once, also when they are added together", async () => {
  const job = { ...delivery("once"), id: crypto.randomUUID() };
  await Promise.all([enqueueAll(db, "deliver", [job, job]), enqueueAll(db, "deliver", [job])]);
  const delivered = [];
  await drain({ deliver: async ({ inbox }) => delivered.push(inbox) }, soon());
  expect(delivered).toEqual(["once"]);
});

test("a refusal drops a job, and a fault keeps it for its retry time", async () => {
  const retryAt = new Date(Date.now() + 3_600_000);
  await enqueueAll(db, "deliver", [delivery("refused"), delivery("faulty")]);
  const deliver = async ({ inbox }) => {
    throw inbox === "refused" ? new Refusal("No.") : Object.assign(new Error("Later."), { retryAt });
  };
  expect(await drain({ deliver }, soon())).toEqual({ more: false, nextDue: retryAt });
  expect((await pool.query("select group_id, state from pgboss.job")).rows).toEqual([
    { group_id: "faulty", state: "retry" },
  ]);
});

test("a delivery's retries span more than two days", async () => {
  await pool.query("delete from pgboss.job");
  await enqueueAll(db, "deliver", [delivery("down")]);
  let waited = 0;
  for (let due = new Date(); due; ) {
    waited += Math.max(0, due - Date.now());
    await pool.query("update pgboss.job set start_after = now()");
    ({ nextDue: due } = await drain({ deliver: () => Promise.reject(new Error("Down.")) }, soon()));
  }
  expect(waited).toBeGreaterThan(2 * 86_400_000);
  expect((await pool.query("select state from pgboss.job")).rows).toEqual([{ state: "failed" }]);
});

test("jobs that only newer code knows are kept, for as long as it takes, and then run", async () => {
  await pool.query("delete from pgboss.job");
  await enqueue(db, "from-the-future", { n: 1 });
  await enqueue(db, "federate", { kind: "danced" });
  const older = { federate: ({ kind }) => Promise.reject(new UnknownJob(kind)) };
  onTestFinished(() => void vi.useRealTimers());
  // More rounds than a job has attempts, each with a sweep of what has expired.
  for (let round = 0; round < 12; round++) {
    expect(await drain(older, soon())).toEqual({ more: false, nextDue: undefined });
    await pool.query(`update pgboss.queue set maintain_on = null;
      update pgboss.job set start_after = start_after - interval '1 year', keep_until = keep_until - interval '1 year'`);
    vi.setSystemTime(Date.now() + 3_600_000);
  }
  expect(await countSetAside()).toEqual([
    { kind: "danced", jobs: 1 },
    { kind: "from-the-future", jobs: 1 },
  ]);
  const run = vi.fn();
  await drain({ federate: run, "from-the-future": run }, soon());
  expect(run.mock.calls).toEqual(
    expect.arrayContaining([
      [{ n: 1 }, 1],
      [{ kind: "danced" }, 1],
    ]),
  );
  expect((await pool.query("select from pgboss.job")).rowCount).toBe(0);
});
