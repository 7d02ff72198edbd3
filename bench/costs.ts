import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { Refusal } from "@/lib/config/refusal";
import type { Row } from "./report";
import { runScenario } from "./scenarios";
import type { Bench } from "./sets";
import { percentile } from "./stats";

/** Takes Sentry's envelopes and throws them away. */
async function startReceiver(): Promise<{ dsn: string; envelopes: number }> {
  const server = createServer((request, response) => {
    receiver.envelopes++;
    request.resume().on("end", () => response.end("{}"));
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  const receiver = {
    dsn: `http://bench@127.0.0.1:${(server.address() as AddressInfo).port}/1`,
    envelopes: 0,
  };
  return receiver;
}

/** Start time, idle memory, and what logging and Sentry take from throughput. */
export async function costs(bench: Bench): Promise<Row[]> {
  const receiver = await startReceiver();
  const plain = await bench.site("default");
  const rows: Row[] = [
    { work: "first start, which creates the database", value: plain.firstStart, unit: "s" },
    { work: "later start", value: await plain.restart(), unit: "s" },
  ];
  const silent = await bench.site("logging off", ["LOG_LEVEL=off"]);
  const sentry = await bench.site("Sentry on", [`SENTRY_DSN=${receiver.dsn}`]);
  await sentry.restart();
  await sleep(bench.load.duration * 1000);
  rows.push({ work: "idle memory", value: await plain.memory(), unit: "MB" });
  rows.push({ work: "idle memory, Sentry on", value: await sentry.memory(), unit: "MB" });

  for (const scenario of ["actor", "page", "inbox"] as const) {
    const load = { ...bench.load, scenario, requests: scenario === "inbox" ? bench.scaled(2000) : undefined };
    const [logging, reporting]: [number[], number[]] = [[], []];
    // The sites take turns, so that a slow spell of the machine falls on all of them.
    for (let round = 0; round < load.rounds; round++) {
      const speeds: number[] = [];
      for (const site of [silent, plain, sentry]) {
        speeds.push(
          ...(await runScenario(bench, site, load)).map((one) => bench.record(one).client.throughput),
        );
      }
      const [off = 0, info = 0, reported = 0] = speeds;
      logging.push(info / off);
      reporting.push(reported / info);
    }
    rows.push({
      work: `${scenario} throughput, logging at info to off`,
      value: percentile(logging, 50),
      unit: "×",
      atLeast: 0.9,
    });
    rows.push({
      work: `${scenario} throughput, Sentry on to off`,
      value: percentile(reporting, 50),
      unit: "×",
    });
  }
  if (receiver.envelopes === 0) throw new Refusal("The site sent nothing to Sentry, so its cost is unknown.");
  return rows;
}
