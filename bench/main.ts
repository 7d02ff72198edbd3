// `npm run bench`: see docs/benchmark.md. Exits with 1 if a limit is broken, and with 2 if it cannot run.
import { writeFileSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { isRefusal } from "@/lib/config/refusal";
import { costs } from "./costs";
import { growth } from "./growth";
import { createHttp } from "./http";
import { type Options, parseOptions, USAGE } from "./options";
import { startPeers } from "./peers";
import { formatResult, formatRow, print, type Row } from "./report";
import { runScenario } from "./scenarios";
import { type Bench, delivery, faults, memory, publishing, serving } from "./sets";
import { startSite, stopSites } from "./site";
import { breaches, type Result } from "./stats";
import { connect, connectBaseline } from "./target";
import { boosted, visitors } from "./visitors";

const SETS = { serving, delivery, publishing, memory, faults, visitors, crowd: boosted, growth, costs };
const machine = `${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`;

async function main(options: Options): Promise<number> {
  const tools = { http: createHttp(options.unsafe), peers: await startPeers(options.hosts) };
  const [results, rows, failures]: [Result[], Row[], string[]] = [[], [], []];
  const save = (): void => {
    if (options.output)
      writeFileSync(options.output, JSON.stringify({ machine, results, rows, failures }, null, 2));
  };
  // Now, so that a bad path shows before the run and not after it.
  save();

  function record(result: Result, limits = options.load): Result {
    results.push(result);
    if (!result.name.startsWith("baseline")) failures.push(...breaches(result, limits));
    print(formatResult(result));
    save();
    return result;
  }

  print(machine);
  const bench: Bench = {
    ...tools,
    options,
    baseline: options.baseline ? await connectBaseline(tools, options.baseline) : undefined,
    load: { ...options.load, duration: options.load.duration * options.scale },
    scaled: (count) => Math.ceil(count * options.scale),
    site: (label = "site", env = []) => startSite(tools, label, [...options.env, ...env]),
    record: (result) => record(result),
  };
  if (options.scenarios.length > 0) {
    const { target: url } = options;
    const target = await (url ? connect(tools, "target", { ...options, url }) : bench.site());
    for (const scenario of options.scenarios) {
      for (const result of await runScenario(tools, target, scenario)) record(result, scenario);
    }
    await target.setFollowers([]);
  }
  for (const name of options.sets) {
    rows.push(...(await SETS[name](bench)));
    await stopSites();
  }
  save();
  print(["", ...rows.map(formatRow), ...failures.map((failure) => `Failed: ${failure}`)].join("\n"));
  return failures.length > 0 ? 1 : 0;
}

const exit = (code: number): Promise<never> => stopSites().then(() => process.exit(code));
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => exit(130));

try {
  const options = parseOptions(process.argv.slice(2));
  if (options.help) print(USAGE);
  await exit(options.help ? 0 : await main(options));
} catch (error) {
  // Node's and the YAML parser's errors have a code, and a message that is enough.
  const expected = isRefusal(error) || (error instanceof Error && "code" in error);
  console.error(expected ? `Error: ${error.message}` : error);
  await exit(2);
}
