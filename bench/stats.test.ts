import { setTimeout as sleep } from "node:timers/promises";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { runLoad } from "./load";
import { formatRow } from "./report";
import { breaches, percentile, summarise } from "./stats";

test("a percentile is the least value that covers its share", async () => {
  const values = fc.array(fc.nat(5000), { minLength: 1 });
  await fc.assert(
    fc.property(values, fc.integer({ min: 1, max: 100 }), (all, percent) => {
      const found = percentile(all, percent);
      expect(all.filter((value) => value <= found).length * 100).toBeGreaterThanOrEqual(percent * all.length);
      expect(all.filter((value) => value < found).length * 100).toBeLessThan(percent * all.length);
    }),
    { seed: 1 },
  );
});

const hundred = Array.from({ length: 100 }, (_, index) => 100 - index);
const client = summarise(hundred, [...Array(24).fill("HTTP 429"), "ECONNRESET"], 2000);

test("failures count against success, and not towards throughput", () => {
  expect(client).toEqual({
    requests: 125,
    seconds: 2,
    throughput: 50,
    successRate: 0.8,
    p50: 50,
    p95: 95,
    p99: 99,
    errors: { "HTTP 429": 24, ECONNRESET: 1 },
  });
});

test("a run fails past a limit, when nothing succeeds, and when posts are lost", () => {
  const result = { name: "run", client, server: {} };
  expect(breaches(result, { maxP95: 95, minThroughput: 50 })).toEqual([]);
  expect(breaches(result, { maxP95: 94, minThroughput: 51 })).toHaveLength(2);
  expect(breaches({ ...result, server: { lost: 3 } }, {})).toEqual([
    "run: 3 accepted posts were never stored",
  ]);
  const dead = { ...result, client: summarise([], ["HTTP 500"], 10) };
  expect(breaches(dead, { maxP95: 10 })).toEqual(["run: nothing succeeded"]);
});

test.each([
  [{ value: 3, atLeast: 3 }, "met"],
  [{ value: 2.9, atLeast: 3 }, "MISSED"],
  [{ value: 1.6, atMost: 1.5 }, "MISSED"],
  [{ value: Number.NaN, atMost: 1.5 }, "MISSED"],
  [{ atLeast: 3 }, "needs --baseline"],
])("judges %j", (row, verdict) => {
  expect(formatRow({ work: "work", unit: "×", ...row })).toContain(verdict);
});

test("at a fixed rate, a stall counts against every request that waited behind it", async () => {
  let sent = 0;
  async function send() {
    if (sent++ === 0) await sleep(300);
    return { status: 200, body: Buffer.alloc(0), serverTiming: "signature;dur=1.5" };
  }
  const pace = { duration: 0.1, rate: 100, concurrency: 1 };
  const result = await runLoad({ send }, "stall", pace, () => ({ url: "" }));
  expect(result.client.requests).toBe(10);
  expect(result.client.p50).toBeGreaterThan(200);
  expect(result.server).toEqual({ signatureMs: 1.5 });
});
