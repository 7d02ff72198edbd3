import { beforeAll, expect, test } from "vitest";
import { db } from "@/lib/db";
import { debugRecords } from "@/lib/db/schema/debug";
import { getLogger } from "@/lib/logging";
import { configureLogging, flushLogs } from "@/lib/logging/config";
import { newTrace } from "@/lib/logging/ids";
import { relayBrowserRecords } from "@/lib/logging/node/relay";
import { currentContext, traceJob } from "@/lib/logging/trace";
import { useDatabase } from "@/tests/support/database";
import { pruneRecords, startRecording } from "./record";
import { debugLimits } from "./settings";
import { findRecords, listTraces } from "./traces";

useDatabase({ DEBUG_PASSWORD: "a test password" });

const traces = { follow: newTrace(), create: newTrace(), view: newTrace() };
const log = (name, level, properties) =>
  traceJob("test", traces[name], async () =>
    getLogger("test")[level]("{odd}", { odd: "\0\ud800", ...properties }),
  );
const listed = async (filters = {}) =>
  (await listTraces(filters)).map(({ traceId }) =>
    Object.keys(traces).find((name) => traces[name].traceId === traceId),
  );

beforeAll(async () => {
  configureLogging({ levels: "info", context: currentContext });
  startRecording();
  await log("follow", "info", { direction: "in", activityType: "Follow", peer: "one.example" });
  await log("create", "info", { direction: "out", activityType: "Create" });
  await log("create", "warn", {
    direction: "out",
    activityType: "Create",
    peer: "two.example",
    durationMs: 1e20,
  });
  const properties = { ...traces.view, runtime: "node", direction: "in", activityType: "Follow" };
  const records = [{ level: "info", category: ["waypost"], message: "Viewed /", timestamp: 5, properties }];
  relayBrowserRecords(JSON.stringify({ sentAt: 10, records }));
  await flushLogs();
});

test.each([
  [{}, ["view", "create", "follow"]],
  [{ direction: "any" }, ["create", "follow"]],
  [{ direction: "in" }, ["follow"]],
  [{ type: " follow " }, ["follow"]],
  [{ peer: "TWO.example" }, ["create"]],
  [{ peer: "%\0" }, []],
  [{ failed: "on" }, ["create"]],
  [{ failed: "on", direction: "in" }, []],
])("the filter %j finds %j", async (filters, names) => {
  expect(await listed(filters)).toEqual(names);
});

test("stores text that Postgres would refuse", async () => {
  const [record] = await findRecords(traces.follow.traceId);
  expect(record).toMatchObject({ message: "\ufffd", properties: { odd: "\0\ud800" } });
  expect(await findRecords("not\0an id")).toEqual([]);
});

test("a browser's record gets the server's time and cannot pass for the server's", async () => {
  const [record] = await findRecords(traces.view.traceId);
  expect(record).toMatchObject({ runtime: "browser", direction: null });
  expect(Date.now() - record.timestamp.getTime()).toBeLessThan(600_000);
});

test("pruning takes page views first, then the oldest, then by age", async () => {
  await pruneRecords({ ...debugLimits, plainRecords: 0 });
  expect(await listed()).toEqual(["create", "follow"]);
  await pruneRecords({ ...debugLimits, records: 2 });
  expect(await listed()).toEqual(["create"]);
  await db.update(debugRecords).set({ timestamp: new Date(Date.now() - 8 * 86_400_000) });
  await pruneRecords();
  expect(await listed()).toEqual([]);
});
