import { readFileSync } from "node:fs";

/** The code blocks of a page that name a file. */
export const blocksIn = (page: string) =>
  [...readFileSync(page, "utf8").matchAll(/^```(\w+) (\S+)\n(.*?)^```$/gms)].map(
    ([, language, file, code]) => ({ language, file, code }),
  );

/** Applies a diff as a reader would: each part between `@@` lines must fit in exactly one place. */
export function applyDiff(source: string, diff: string): string {
  return diff.split(/^@@\n/m).reduce((text, hunk) => {
    const side = (other: string) =>
      hunk
        .split(/(?<=\n)/)
        .flatMap((line) => (line.startsWith(other) ? [] : line.slice(1) || "\n"))
        .join("");
    const parts = `\n${text}`.split(`\n${side("+")}`);
    if (parts.length !== 2) throw new Error(`This fits in ${parts.length - 1} places:\n${hunk}`);
    return parts.join(`\n${side("-")}`).slice(1);
  }, source);
}
