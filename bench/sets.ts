// The sets that measure the project's speed targets. Each returns its rows of the closing table.
import type { Load, Options, Scenario } from "./options";
import type { Row } from "./report";
import { fanout, inbox, read, runScenario } from "./scenarios";
import { type Site, stopSites } from "./site";
import type { Result } from "./stats";
import type { Target, Tools } from "./target";
import { inTurns, medianRatio, type Turn } from "./turns";

export type Bench = Tools & {
  options: Options;
  baseline?: Target;
  /** The options' load, with its duration scaled. */
  load: Load;
  scaled(count: number): number;
  /** Starts a throwaway site, which lasts until the set ends. */
  site(label?: string, env?: string[]): Promise<Site>;
  /** Shows and keeps a result. */
  record(result: Result): Result;
};

export const ratio = (
  work: string,
  a: number | undefined,
  b: number | undefined,
  goal: Partial<Row>,
): Row => ({
  work,
  value: a === undefined || b === undefined ? undefined : a / b,
  unit: "×",
  ...goal,
});

/** One run of a scenario, for `inTurns`. */
export const turn =
  (bench: Bench, target: Target | undefined, load: Scenario): Turn =>
  async () =>
    target && (await runScenario(bench, target, load)).map(bench.record)[0];

/** The most that Next.js serves on this machine. */
export const emptyRoute =
  (bench: Bench, load: Load): Turn =>
  async () => {
    const bare = bench.options.baseline && { url: new URL("/bare", bench.options.baseline).href };
    return bare ? bench.record(await read(bench, "baseline: empty route", load, bare)) : undefined;
  };

export async function serving(bench: Bench): Promise<Row[]> {
  const { baseline } = bench;
  const site = await bench.site();
  const load = { ...bench.load, duration: bench.load.duration / 2 };
  const empty = emptyRoute(bench, load);
  const against = (own: Scenario, other = turn(bench, baseline, own)) =>
    inTurns(load.rounds, turn(bench, site, own), other);

  const actor = await against({ ...load, scenario: "actor" });
  const object = await against({ ...load, scenario: "object" }, empty);
  const webfinger = await against({ ...load, scenario: "webfinger" }, empty);
  await turn(bench, site, { ...bench.load, scenario: "page" })();
  const burst = await against({ ...load, scenario: "inbox", requests: load.requests ?? bench.scaled(5000) });
  const stored = medianRatio(burst, ({ server }) => server.storedPerSecond);
  return [
    { work: "posts accepted, to the baseline", value: medianRatio(burst), unit: "×", atLeast: 2.5 },
    { work: "posts stored, to the baseline", value: stored, unit: "×", atLeast: 1 },
    { work: "actor JSON, to the baseline", value: medianRatio(actor), unit: "×", atLeast: 3 },
    { work: "post JSON, to the empty route", value: medianRatio(object), unit: "×", atLeast: 0.35 },
    { work: "WebFinger, to the empty route", value: medianRatio(webfinger), unit: "×", atLeast: 0.35 },
  ];
}

export async function delivery(bench: Bench): Promise<Row[]> {
  const site = await bench.site();
  const rows: Row[] = [];
  for (const [size, rounds] of [
    [400, 5],
    [4000, 1],
  ] as const) {
    const load = { ...bench.load, followers: bench.scaled(size), rounds };
    const speed = async (target?: Target) =>
      target && bench.record(await fanout(bench, target, load)).client.throughput;
    const work = `deliveries to ${load.followers} inboxes, to the baseline`;
    rows.push(ratio(work, await speed(site), await speed(bench.baseline), { atLeast: 3 }));
  }
  return rows;
}

export async function publishing(bench: Bench): Promise<Row[]> {
  const site = await bench.site();
  for (let warm = 0; warm < bench.scaled(200); warm++) await site.publish();
  const time = async (followers: number) =>
    bench.record(await fanout(bench, site, { ...bench.load, followers, rounds: 5 })).client.publishMs;
  const many = bench.scaled(10_000);
  const few = await time(10);
  return [ratio(`time to publish, ${many} followers to 10`, await time(many), few, { atMost: 1.5 })];
}

export async function memory(bench: Bench): Promise<Row[]> {
  async function peak(requests: number): Promise<Result["server"]> {
    const site = await bench.site(`burst of ${requests}`);
    const samples = [site.memory()];
    const sampler = setInterval(() => samples.push(site.memory()), 250);
    const result = await inbox(bench, site, { ...bench.load, requests }).finally(() =>
      clearInterval(sampler),
    );
    result.server.peakMegabytes = Math.max(...(await Promise.all(samples)));
    await stopSites();
    return bench.record(result).server;
  }
  const [few, many] = [bench.scaled(1000), bench.scaled(10_000)];
  const [small, large] = [await peak(few), await peak(many)];
  return [
    ratio(`peak memory, a burst of ${many} to ${few}`, large.peakMegabytes, small.peakMegabytes, {
      atMost: 1.3,
    }),
    { work: `posts lost in a burst of ${many}`, value: large.lost, unit: "" },
  ];
}

export async function faults(bench: Bench): Promise<Row[]> {
  const load = { ...bench.load, followers: bench.scaled(bench.load.followers) };
  (await runScenario(bench, await bench.site(), { ...load, scenario: "failure" })).forEach(bench.record);
  return [];
}
