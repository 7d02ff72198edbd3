import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { Refusal } from "@/lib/config/refusal";
import type { Row } from "./report";
import { type Bench, turn } from "./sets";
import { stopSites } from "./site";
import { inTurns, medianRatio } from "./turns";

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

/** Start times and idle memory, with nothing else running. */
async function atRest(bench: Bench, label: string, env: string[]): Promise<Row[]> {
  const site = await bench.site(label, env);
  const laterStart = await site.restart();
  await sleep(bench.load.duration * 1000);
  const memory = await site.memory();
  await stopSites();
  return [
    { work: `${label}: first start, which creates the database`, value: site.firstStart, unit: "s" },
    { work: `${label}: later start`, value: laterStart, unit: "s" },
    { work: `${label}: idle memory`, value: memory, unit: "MB" },
  ];
}

/** Start time, idle memory, and what logging and Sentry take from throughput. */
export async function costs(bench: Bench): Promise<Row[]> {
  const receiver = await startReceiver();
  const dsn = [`SENTRY_DSN=${receiver.dsn}`];
  const rows = [...(await atRest(bench, "default", [])), ...(await atRest(bench, "Sentry on", dsn))];
  const plain = await bench.site("default");
  const silent = await bench.site("logging off", ["LOG_LEVEL=off"]);
  const sentry = await bench.site("Sentry on", dsn);

  for (const scenario of ["actor", "page", "inbox"] as const) {
    const requests = scenario === "inbox" ? bench.scaled(1500) : undefined;
    const load = { ...bench.load, scenario, requests, duration: bench.load.duration / 3 };
    const usual = turn(bench, plain, load);
    const logging = medianRatio(await inTurns(load.rounds * 3, usual, turn(bench, silent, load)));
    const reporting = medianRatio(await inTurns(load.rounds, turn(bench, sentry, load), usual));
    rows.push(
      { work: `${scenario} throughput, logging at info to off`, value: logging, unit: "×", atLeast: 0.9 },
      {
        work: `${scenario} throughput, Sentry on to off`,
        value: reporting,
        unit: "×",
        atLeast: scenario === "actor" ? 0.5 : 0.7,
      },
    );
  }
  if (receiver.envelopes === 0) throw new Refusal("The site sent nothing to Sentry, so its cost is unknown.");
  return rows;
}
