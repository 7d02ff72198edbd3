import { once } from "node:events";
import { createServer } from "node:http";
import { send } from "@vercel/queue";
import { afterAll, beforeEach, expect, test, vi } from "vitest";
import { overrideEnv } from "@/lib/config/env";
import { useDatabase } from "@/tests/support/database";
import vercel from "@/vercel.json";
import { wakeAt, wakeSecret } from "./wake";

// Vercel Queues exists only on Vercel.
vi.mock("@vercel/queue", () => ({ send: vi.fn() }));
useDatabase({ VERCEL: "1", VERCEL_DEPLOYMENT_ID: "dpl_test" });

const calls: string[] = [];
const site = createServer((request, response) => {
  calls.push(`${request.method} ${request.url} ${request.headers.authorization}`);
  response.writeHead(202).end();
}).listen(0, "127.0.0.1");
await once(site, "listening");
overrideEnv({ WEB_ORIGIN: `http://127.0.0.1:${site.address().port}` });
afterAll(() => site.close());
beforeEach(() => void vi.mocked(send).mockReset());

const inSeconds = (seconds: number) => new Date(Date.now() + seconds * 1000);

test("sends one delayed message, on the topic that vercel.json listens to", async () => {
  const due = inSeconds(600);
  await wakeAt(due);
  await wakeAt(due);
  const { topic } = vercel.functions["app/api/queue/route.ts"].experimentalTriggers[0];
  expect(vi.mocked(send).mock.calls).toEqual([
    [topic, {}, { delaySeconds: expect.closeTo(600, -1), idempotencyKey: expect.any(String) }],
  ]);
  expect(calls).toEqual([]);
});

test("never waits longer than a message lives", async () => {
  await wakeAt(inSeconds(30 * 86_400));
  expect(vi.mocked(send).mock.calls[0][2].delaySeconds).toBeLessThan(86_400);
});

test("when Queues fails, the site calls itself for work that is due, and leaves the rest", async () => {
  vi.mocked(send).mockRejectedValue(new Error("not enabled"));
  await wakeAt(inSeconds(900));
  expect(calls).toEqual([]);
  await wakeAt(inSeconds(0));
  expect(calls).toEqual([`POST /api/cron Bearer ${await wakeSecret()}`]);
});
