import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tempDir } from "../support/database";
import { startPeer } from "../support/peer";
import { startNode } from "../support/processes";

const bench = (...args: string[]) => startNode(["bench/main.ts", ...args], {}).done;

test("runs each scenario on a throwaway site, and fails on the one limit that is broken", async () => {
  const [file, output] = ["scenarios.yaml", "results.json"].map((name) => join(tempDir(), name));
  const reads = ["webfinger", "actor", "object"].map((scenario) => `- { scenario: ${scenario} }\n`).join("");
  const rest =
    "- { scenario: page, maxP95: 0.001 }\n- scenario: inbox\n- scenario: fanout\n- scenario: failure\n- { scenario: crowd, servers: 5 }";
  writeFileSync(file, reads + rest);
  const load = "--requests 12 --senders 2 --followers 6 --rounds 1 --hosts 2".split(" ");
  const { code, stdout, stderr } = await bench(file, ...load, "--output", output);
  expect(code, stderr).toBe(1);
  expect(stdout).toMatch(/site: actor\n +client .*100% of 12 succeeded\n +in ms +p50 .*p95 .*p99/);

  const { results, failures } = JSON.parse(readFileSync(output, "utf8"));
  expect(failures).toEqual([expect.stringMatching(/^site: page: p95/)]);
  expect(results.map(({ client }) => [client.requests, client.errors])).toEqual(
    [12, 12, 12, 12, 12, 6, 6, 12, 12, 12, 12, 20, 5].map((requests) => [requests, {}]),
  );
  expect(results[4].server).toMatchObject({ lost: 0, signatureMs: expect.any(Number) });
  expect(results[5].server.drainSeconds).toBeGreaterThan(0);
});

test("measures a server that is not Waypost, and counts its errors by cause", async () => {
  const peer = await startPeer();
  const url = peer.serve("/page", () => new Response(null, { status: 503 }));
  peer.actor("alice", { url });
  const run = (scenario: string) => bench(scenario, "--target", peer.origin, "--requests", "9");
  const [actor, page] = await Promise.all([run("actor"), run("page")]);
  await peer.stop();
  expect(actor).toMatchObject({ code: 0, stdout: expect.stringContaining("100% of 9 succeeded") });
  expect(page).toMatchObject({ code: 1, stdout: expect.stringContaining("HTTP 503 9") });
});
