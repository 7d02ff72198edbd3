import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { Refusal } from "@/lib/config/refusal";
import type { Scenario } from "./options";
import type { Row } from "./report";
import { runScenario } from "./scenarios";
import type { Bench } from "./sets";
import { percentile } from "./stats";
import type { Target } from "./target";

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

/** The median ratio of throughputs. The sites take turns, so that a slow spell of the machine falls on both. */
async function compare(bench: Bench, load: Scenario, one: Target, other: Target): Promise<number> {
  const ratios: number[] = [];
  for (let round = 0; round < load.rounds; round++) {
    const speeds = new Map<Target, number>();
    for (const site of round % 2 ? [one, other] : [other, one]) {
      for (const result of await runScenario(bench, site, load))
        speeds.set(site, bench.record(result).client.throughput);
    }
    ratios.push((speeds.get(one) ?? 0) / (speeds.get(other) ?? 0));
  }
  return percentile(ratios, 50);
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
    const requests = scenario === "inbox" ? bench.scaled(1500) : undefined;
    const load = { ...bench.load, scenario, requests, duration: bench.load.duration / 3 };
    const logging = await compare(bench, { ...load, rounds: load.rounds * 3 }, plain, silent);
    const reporting = await compare(bench, load, sentry, plain);
    rows.push({
      work: `${scenario} throughput, logging at info to off`,
      value: logging,
      unit: "×",
      atLeast: 0.9,
    });
    rows.push({ work: `${scenario} throughput, Sentry on to off`, value: reporting, unit: "×" });
  }
  if (receiver.envelopes === 0) throw new Refusal("The site sent nothing to Sentry, so its cost is unknown.");
  return rows;
}
