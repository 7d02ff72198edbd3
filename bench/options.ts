import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { parse as parseYaml } from "yaml";
import { z } from "zod";
import { Refusal } from "@/lib/config/refusal";
import { guardAddress, UNSAFE_FLAG } from "./http";

const SCENARIOS = ["inbox", "webfinger", "actor", "object", "page", "fanout", "crowd", "failure"] as const;
const STANDARD = ["serving", "delivery", "publishing", "memory", "faults"] as const;
const SETS = [...STANDARD, "visitors", "crowd", "growth", "costs"] as const;
export type SetName = (typeof SETS)[number];

export const USAGE = `Usage: npm run bench -- [SCENARIO | FILE]... [OPTIONS]

Scenarios  ${SCENARIOS.join(", ")}, or a YAML or JSON file that lists them
Load       --duration SECONDS  --requests N  --concurrency N  --rate PER_SECOND
           --activity TYPE  --payload BYTES  --senders N  --followers N  --servers N  --rounds N  --hosts N
Target     --target URL  --account NAME  --token TOKEN  --object URL  --database-url URL
           --${UNSAFE_FLAG}  --env NAME=VALUE
Sets       --set ${SETS.join(",")}  --baseline URL  --scale FACTOR
Results    --output FILE  --max-p95 MS  --min-throughput PER_SECOND

With no scenario it runs the standard sets on throwaway sites. docs/benchmark.md explains each option.`;

const amount = z.coerce.number("must be a number").positive("must be above 0");
const upTo = (max: number) => amount.int("must be a whole number").max(max, `may be at most ${max}`);
const oneOf = <const T extends readonly string[]>(names: T) =>
  z.enum(names, `must be one of ${names.join(", ")}`);
const url = z.url({ protocol: /^https?$/, error: "must be a URL, like http://localhost:3000" });

const loadSchema = z.strictObject({
  duration: z
    .preprocess((value) => String(value).replace(/s$/, ""), amount.max(3000, "may be at most 3000 seconds"))
    .default(10),
  requests: upTo(1_000_000).optional(),
  concurrency: upTo(4096).default(16),
  rate: amount.optional(),
  activity: oneOf(["Create", "Like", "Announce", "Follow"]).default("Create"),
  payload: upTo(2_000_000).default(200),
  senders: upTo(100_000).default(16),
  followers: upTo(100_000).default(400),
  servers: upTo(250_000).default(2000),
  rounds: upTo(1000).default(3),
  maxP95: amount.optional(),
  minThroughput: amount.optional(),
});
const scenarioSchema = loadSchema.extend({ scenario: oneOf(SCENARIOS) });

const runSchema = z.object({
  target: url.optional(),
  account: z.string().default("alice"),
  token: z.string().optional(),
  object: url.optional(),
  databaseUrl: z.string().optional(),
  env: z.array(z.string().regex(/^\w+=/, "must look like NAME=VALUE")).default([]),
  hosts: upTo(1000).default(20),
  set: z.preprocess((value) => String(value).split(","), z.array(oneOf(SETS))).optional(),
  baseline: url.optional(),
  scale: amount.default(1),
  output: z.string().optional(),
});

export type Load = z.infer<typeof loadSchema>;
export type Scenario = z.infer<typeof scenarioSchema>;
export type Options = z.infer<typeof runSchema> & {
  help: boolean;
  unsafe: boolean;
  load: Load;
  scenarios: Scenario[];
  sets: SetName[];
};

const flagOf = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

function check<T>(schema: z.ZodType<T>, input: unknown, file?: string): T {
  const { data, error } = schema.safeParse(input);
  if (!error) return data;
  const { path: [name = ""] = [], message } = error.issues[0] ?? {};
  const where = file ? `${file}: ${String(name)}` : `--${flagOf(String(name))}`;
  throw new Refusal(`${where.trim()} ${message}.`);
}

function readScenarios(name: string): object[] {
  if (SCENARIOS.some((known) => known === name)) return [{ scenario: name }];
  if (!/\.(ya?ml|json)$/i.test(name)) {
    throw new Refusal(`"${name}" is not a YAML or JSON file, nor one of ${SCENARIOS.join(", ")}.`);
  }
  // YAML is a superset of JSON.
  const listed = [parseYaml(readFileSync(name, "utf8").replace(/^\uFEFF/, "")) ?? []].flat();
  if (listed.length === 0) throw new Refusal(`${name} lists no scenario.`);
  return listed.map((entry) => check(scenarioSchema, entry, name));
}

/** Reads the command line and the files that it names. Flags win over files. */
export function parseOptions(args: string[]): Options {
  const [loadNames, runNames] = [Object.keys(loadSchema.shape), Object.keys(runSchema.shape)];
  const flags: Record<string, { type: "string" | "boolean"; multiple?: boolean; short?: string }> = {
    ...Object.fromEntries([...loadNames, ...runNames].map((name) => [flagOf(name), { type: "string" }])),
    env: { type: "string", multiple: true },
    help: { type: "boolean", short: "h" },
    [UNSAFE_FLAG]: { type: "boolean" },
  };
  const { values, positionals } = parseArgs({ args, options: flags, allowPositionals: true });
  const given = (names: string[]): object =>
    Object.fromEntries(
      names.flatMap((name) => (flagOf(name) in values ? [[name, values[flagOf(name)]]] : [])),
    );

  const run = check(runSchema, given(runNames));
  const load = check(loadSchema, given(loadNames));
  const unsafe = values[UNSAFE_FLAG] === true;
  for (const address of [run.target, run.baseline, run.object]) if (address) guardAddress(address, unsafe);
  if (run.target && run.env.length > 0)
    throw new Refusal("--env sets up a throwaway site, so omit --target.");
  if ((run.set || run.baseline) && (run.target || positionals.length > 0)) {
    throw new Refusal("--set and --baseline run on throwaway sites, so give no scenario and no --target.");
  }
  // Unless told to, leave nothing behind on someone's site.
  const names =
    run.target && positionals.length === 0 ? ["webfinger", "actor", "object", "page"] : positionals;
  const scenarios = names
    .flatMap(readScenarios)
    .map((entry) => check(scenarioSchema, { ...entry, ...given(loadNames) }));
  const sets = scenarios.length > 0 ? [] : (run.set ?? [...STANDARD]);
  return { ...run, help: values.help === true, unsafe, load, scenarios, sets };
}
