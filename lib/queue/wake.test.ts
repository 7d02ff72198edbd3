import { once } from "node:events";
import { createServer } from "node:http";
import { send } from "@vercel/queue";
import { afterAll, beforeEach, expect, test, vi } from "vitest";
import { overrideEnv } from "@/lib/config/env";
import { useDatabase } from "@/tests/support/database";
import vercel from "@/vercel.json";
import { handOver, wakeAt, wakeSecret } from "./wake";

// Vercel Queues exists only on Vercel.
vi.mock("@vercel/queue", () => ({ send: vi.fn() }));
useDatabase({ VERCEL: "1", VERCEL_DEPLOYMENT_ID: "dpl_test" });

const calls: string[] = [];
let status = 202;
const site = createServer((request, response) => {
  calls.push(`${request.method} ${request.url} ${request.headers.authorization}`);
  response.writeHead(status).end();
}).listen(0, "127.0.0.1");
await once(site, "listening");
overrideEnv({ WEB_ORIGIN: `http://127.0.0.1:${site.address().port}` });
afterAll(() => site.close());
beforeEach(() => {
  vi.mocked(send).mockReset();
  calls.length = 0;
  status = 202;
});

const inSeconds = (seconds: number) => new Date(Date.now() + seconds * 1000);

test("sends one delayed message, on the topic that vercel.json listens to", async () => {
  const due = inSeconds(600);
  await wakeAt(due);
  await wakeAt(due);
  const { topic } = vercel.functions["app/api/queue/route.ts"].experimentalTriggers[0];
  expect(vi.mocked(send).mock.calls).toEqual([
    [
      topic,
      {},
      {
        delaySeconds: expect.closeTo(600, -1),
        retentionSeconds: expect.any(Number),
        idempotencyKey: expect.any(String),
      },
    ],
  ]);
  expect(calls).toEqual([]);
});

test("a far job gets one chain of wake-ups, however many drains see it, each within a message's life", async () => {
  const due = inSeconds(31 * 86_400);
  await wakeAt(due);
  vi.setSystemTime(inSeconds(3600));
  await wakeAt(due).finally(vi.useRealTimers);
  const [[, , { delaySeconds, retentionSeconds }], ...others] = vi.mocked(send).mock.calls;
  expect(others).toEqual([]);
  expect(delaySeconds).toBeLessThan(retentionSeconds);
  expect(retentionSeconds).toBeLessThanOrEqual(7 * 86_400);
});

test.each([
  ["another deployment", 202, true],
  ["this one", 204, false],
  ["a parked domain", 200, false],
  ["a firewall", 403, false],
])("when %s answers at the origin, with %i, the jobs are handed over: %s", async (_, answer, handed) => {
  status = answer;
  expect(await handOver()).toBe(handed);
});

test("when Queues fails, the site calls itself for work that is due, and leaves the rest", async () => {
  vi.mocked(send).mockRejectedValue(new Error("not enabled"));
  await wakeAt(inSeconds(900));
  expect(calls).toEqual([]);
  await wakeAt(inSeconds(0));
  expect(calls).toEqual([`POST /api/cron Bearer ${await wakeSecret()}`]);
});

test("a preview never wakes production", async () => {
  overrideEnv({ VERCEL_ENV: "preview" });
  await wakeAt(inSeconds(0));
  expect([await handOver(), calls, vi.mocked(send).mock.calls]).toEqual([false, [], []]);
});
