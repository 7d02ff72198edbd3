import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { Refusal } from "@/lib/config/refusal";

/** `.gitignore`, which `npm pack` leaves out. A test keeps the two the same. */
export const IGNORED =
  "node_modules .next .vercel .data .env* !.env.example next-env.d.ts *.tsbuildinfo *.tgz".split(" ");

/** Rewrites a file, if the project still has it. Git on Windows may have given it CRLF. */
export function edit(path: string, change: (text: string) => string): void {
  if (!existsSync(path)) return;
  const before = readFileSync(path, "utf8");
  const after = change(before.replaceAll("\r\n", "\n"));
  writeFileSync(path, before.includes("\r\n") ? after.replaceAll("\n", "\r\n") : after);
}

export const editJson = <T>(path: string, change: (json: T) => unknown): void =>
  edit(path, (text) => {
    const json = JSON.parse(text);
    change(json);
    return `${JSON.stringify(json, null, 2)}\n`;
  });

/** What git prints, or nothing if it fails. */
export function git(...args: string[]): string | undefined {
  const { status, stdout } = spawnSync("git", args, { encoding: "utf8", maxBuffer: 2 ** 28 });
  return status === 0 ? stdout.trimEnd() : undefined;
}

/** An unpacked archive is none, even if it lies inside another repository. */
export const isCheckout = (): boolean => existsSync(".git") || Boolean(git("ls-files", "package.json"));

export function refuseUncommitted(): void {
  if (!isCheckout()) return;
  // `npm install` may have changed the lock file, and what it holds is kept.
  const unignored = existsSync(".gitignore") ? [] : IGNORED.filter((name) => !name.startsWith("!"));
  const skipped = ["package-lock.json", ...unignored].map((name) => `:!${name}`);
  const changes = git("status", "--short", "--untracked-files=normal", "--", ".", ...skipped);
  if (changes === undefined) throw new Refusal("`git status` failed, so uncommitted changes could be lost.");
  if (changes) throw new Refusal(`There are uncommitted changes. Commit or stash them first:\n${changes}`);
}

export function restoreGitignore(): string | undefined {
  if (existsSync(".gitignore")) return undefined;
  writeFileSync(".gitignore", `${IGNORED.join("\n")}\n`);
  return "Restored .gitignore.";
}

/** Formats the edited code, and brings the lock file in line with package.json, or makes it. */
export function tidy(): string | undefined {
  const edited = ["lib/config/site.ts", "parts", "knip.json"];
  spawnSync(process.execPath, ["node_modules/@biomejs/biome/bin/biome", "format", "--write", ...edited]);
  const install = "npm install --package-lock-only --prefer-offline --ignore-scripts --no-audit --no-fund";
  if (spawnSync(install, { shell: true, timeout: 120_000 }).status === 0) return undefined;
  return "Could not update package-lock.json: run `npm install`.";
}
