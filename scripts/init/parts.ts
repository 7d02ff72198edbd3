import { existsSync, globSync, readFileSync, rmSync } from "node:fs";
import { basename } from "node:path";
import { Refusal } from "@/lib/config/refusal";
import { withoutMentions } from "./docs";
import { edit, editJson } from "./project";

/** A file `parts/NAME.json`. docs/init.md explains the fields. */
export type Part = { name: string; about: string } & Record<(typeof FIELDS)[number], string[]>;

const FIELDS = ["paths", "dependencies", "scripts", "settings", "mentions"] as const;

/** Other names that people use. They stay known once a part is gone, so that a command can be repeated. */
const ALIASES: Record<string, string[]> = {
  api: ["clientapi", "mastodonapi", "oauth", "apioauth", "clientapioauth"],
  benchmark: ["bench", "benchmarks"],
  bots: ["bot"],
  dashboard: ["debug", "debugger", "debugdashboard"],
  demo: [],
  neighbour: ["neighbor"],
  transfer: ["import", "export", "importexport"],
};

export const presentParts = (): Part[] =>
  globSync("parts/*.json")
    .sort()
    .map((file) => ({
      ...Object.fromEntries(FIELDS.map((field) => [field, []])),
      ...JSON.parse(readFileSync(file, "utf8")),
      name: basename(file, ".json"),
    }));

/** Those parts of a typed list that the project still has. */
export function findParts(list: string): Part[] {
  const present = presentParts();
  const known = [...new Set([...Object.keys(ALIASES), ...present.map(({ name }) => name)])];
  const plain = (name: string): string => name.toLowerCase().replace(/\b(and|with)\b|[\s_/&+-]/g, "");
  function namesOf(typed: string): string[] {
    const word = plain(typed);
    if (word === "all") return known;
    if (word === "none" || !word) return [];
    const name = known.find((one) => plain(one) === word || ALIASES[one]?.includes(word));
    if (name) return [name];
    if (typed.trim().includes(" ")) return typed.split(" ").flatMap(namesOf);
    throw new Refusal(`"${typed.trim()}" is not a part. The parts are ${known.join(", ")}; or say all.`);
  }
  const names = list.split(",").flatMap(namesOf);
  return present.filter(({ name }) => names.includes(name));
}

export function removeParts(parts: Part[]): string | undefined {
  if (parts.length === 0) return undefined;
  const all = (field: (typeof FIELDS)[number]): string[] => parts.flatMap((part) => part[field]);
  const paths = [...all("paths"), ...parts.map(({ name }) => `parts/${name}.json`)];
  const isGone = (path: string): boolean => paths.some((gone) => `${path}/`.startsWith(`${gone}/`));
  // Next.js keeps types of the routes that it has seen, and `tsc` would miss those that are gone.
  for (const path of [...paths, ".next/types", ".next/dev/types"])
    rmSync(path, { recursive: true, force: true });

  for (const list of globSync("parts/*.ts")) {
    edit(list, (text) =>
      text.replace(/^export .* from "@\/(.*)";\n/gm, (line, path) => (isGone(path) ? "" : line)),
    );
  }
  editJson("package.json", (json: Record<string, Record<string, string>>) => {
    for (const name of all("scripts")) delete json.scripts?.[name];
    for (const name of all("dependencies")) {
      for (const list of [json.dependencies, json.devDependencies]) delete list?.[name];
    }
  });
  editJson("knip.json", (json: { entry: string[]; rules?: object }) => {
    json.entry = json.entry.filter((path) => !isGone(path));
    // A few of the core's functions have just lost their last caller.
    json.rules = { ...json.rules, exports: "warn" };
  });
  // A setting goes with the comment above it.
  edit(".env.example", (text) =>
    text
      .replace(/^(?:# (?![A-Z\d_]+=).*\n)*# ([A-Z\d_]+)=.*\n/gm, (lines, name) =>
        all("settings").includes(name) ? "" : lines,
      )
      .replace(/\n{3,}/g, "\n\n")
      .replace(/\n+$/, "\n"),
  );
  const names = [...all("settings"), ...all("mentions"), ...all("scripts").map((name) => `run ${name}`)];
  for (const page of globSync(["*.md", "docs/**/*.md"]))
    edit(page, (text) => withoutMentions(text, page, { isGone, names }));
  const pruning = all("dependencies").some((name) => existsSync(`node_modules/${name}`));
  return `Deleted ${parts.map(({ name }) => name).join(", ")}.${pruning ? " `npm install` drops their packages." : ""}`;
}
