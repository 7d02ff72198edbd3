import { spawnSync } from "node:child_process";
import { cpSync, existsSync, globSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { expect, test } from "vitest";
import { tempDir } from "../support/database";
import { applyDiff, blocksIn } from "./blocks";

const pages = globSync(["*.md", "docs/*.md"]);

test("the code in the recipes and the tutorial applies, and type-checks", () => {
  const copy = tempDir();
  for (const entry of globSync("*", { exclude: ["node_modules", "docs"] }))
    cpSync(entry, join(copy, entry), { recursive: true });
  symlinkSync(resolve("node_modules"), join(copy, "node_modules"), "junction");
  const blocks = pages.flatMap(blocksIn);
  expect(blocks.length).toBeGreaterThan(10);
  for (const { language, file, code } of blocks) {
    const path = join(copy, file);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, language === "diff" ? applyDiff(readFileSync(path, "utf8"), code) : code);
  }
  const { status, stdout } = spawnSync(process.execPath, ["node_modules/typescript/bin/tsc"], {
    cwd: copy,
    encoding: "utf8",
  });
  expect([stdout, status]).toEqual(["", 0]);
});

test("every link between the docs leads to a file, and to a heading in it", () => {
  const anchorsIn = (page: string) =>
    [...readFileSync(page, "utf8").matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = pages.flatMap((page) =>
    [
      ...readFileSync(page, "utf8")
        .replace(/`[^`\n]*`/g, "")
        .matchAll(/(?:\]\(|src=")(?!\w+:)([^)"#\s]*)(?:#([^)]+))?[)"]/g),
    ].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return existsSync(target) && (!anchor || anchorsIn(target).includes(anchor)) ? [] : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});
