import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, globSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { tempDir } from "@/tests/support/database";
import { withoutMentions } from "./docs";
import { findParts, presentParts } from "./parts";
import { IGNORED } from "./project";
import { webAddress } from "./rename";

const parts = presentParts();

/** The project as `npm pack` leaves it, with its packages and its lock file. */
function copy() {
  const root = tempDir();
  const skipped = /^(node_modules|\.(git|gitignore|next|vercel|data|env|env\..*local))$/;
  cpSync(".", root, { recursive: true, filter: (path) => !skipped.test(path) });
  symlinkSync(resolve("node_modules"), join(root, "node_modules"));
  return {
    root,
    read: (path: string) => readFileSync(join(root, path), "utf8"),
    git: (...args: string[]) =>
      execFileSync("git", ["-c", "user.name=Test", "-c", "user.email=test@example.com", ...args], {
        cwd: root,
        encoding: "utf8",
      }),
    async init(args: string[], answers = "") {
      const env = { ...process.env, npm_config_offline: "true" };
      const child = spawn(process.execPath, ["--import=tsx", "scripts/init.ts", ...args], { cwd: root, env });
      child.stdin.end(answers);
      const [out, error, [code]] = await Promise.all([
        text(child.stdout),
        text(child.stderr),
        once(child, "close"),
      ]);
      return { code, out, error };
    },
  };
}

test("with every part left out, nothing names one, and the data is untouched", async () => {
  const { root, read, init } = copy();
  mkdirSync(join(root, ".data"));
  for (const file of [".data/file", ".env"]) writeFileSync(join(root, file), "EXAMPLE_BOTS=true");
  const name = `Café "$&" Walks`;
  expect(await init(["--name", name, "--accent", "Teal", "--without", "all", "--yes"])).toMatchObject({
    code: 0,
    error: "",
  });

  expect([read(".data/file"), read(".env")]).toEqual(["EXAMPLE_BOTS=true", "EXAMPLE_BOTS=true"]);
  expect(read(".gitignore")).toBe(`${IGNORED.join("\n")}\n`);
  expect((await import(join(root, "lib/config/site.ts"))).site).toMatchObject({
    name,
    software: "cafe-walks",
  });
  expect(read("README.md")).toMatch(`# ${name}\n`);
  const { accent } = (await import(join(root, "lib/site/colours.ts"))).COLOURS.light;
  expect(accent).toMatch(/^#00(..)\1$/);
  expect(read("app/theme.css")).toContain(`--color-accent: light-dark(${accent}, `);
  const [manifest, lock] = ["package.json", "package-lock.json"].map((file) => JSON.parse(read(file)));
  const { dependencies, devDependencies } = manifest;
  expect(lock.packages[""]).toEqual(
    expect.objectContaining({ name: "cafe-walks", dependencies, devDependencies }),
  );

  const find = (...patterns: string[]) => globSync(patterns, { cwd: root, exclude: ["node_modules"] });
  const pages = find("*.md", "docs/*.md");
  const naming = (files: string[], words: string[]) =>
    files.flatMap((file) =>
      words.filter((word) => read(file).includes(word)).map((word) => `${file}: ${word}`),
    );
  const all = (field: string) => parts.flatMap((part) => part[field]);
  const code = find("**/*.{ts,tsx,mjs}", "package.json").filter((file) => !file.startsWith("scripts/init/"));
  expect([
    ...naming(
      code,
      all("dependencies").flatMap((one) => [`"${one}"`, `"${one}/`]),
    ),
    ...naming(
      code,
      all("paths").flatMap((path) => [`"@/${path}"`, `"@/${path}/`]),
    ),
    ...naming([...pages, ".env.example"], [...all("settings"), ...all("mentions")]),
    ...naming(
      pages,
      all("scripts").map((script) => `npm run ${script}`),
    ),
  ]).toEqual([]);
  const links = pages.flatMap((page) =>
    [
      ...read(page)
        .replace(/`.*?`/g, "")
        .matchAll(/(?:\]\(|<img src=")([\w./-]+)[)#"]/g),
    ].map(([, link]) => join(dirname(page), link)),
  );
  expect(links.filter((path) => !existsSync(join(root, path)))).toEqual([]);
  expect(find("lib/db/**").sort()).toEqual(globSync("lib/db/**").sort());
});

test("in a clone it asks, refuses uncommitted changes, and can be run again", async () => {
  const { root, read, git, init } = copy();
  git("init", "-q");
  git("remote", "add", "origin", "https://me:secret@git.example/me/walks.git");
  const commit = () => [
    git("add", "."),
    git("rm", "-q", "--cached", "--ignore-unmatch", "node_modules"),
    git("commit", "-qm", "Save"),
  ];
  commit();
  writeFileSync(join(root, "notes.txt"), "");
  expect(await init(["--yes"])).toMatchObject({
    code: 1,
    error: expect.stringMatching(/uncommitted.*\n.*notes.txt/),
  });
  commit();
  expect(await init([], "Walks\n")).toMatchObject({ code: 1, error: expect.stringContaining("--yes") });
  expect(git("status", "--short", "--untracked-files=no")).toBe("");

  const kept = parts.map((_, index) => (index === 0 ? "no" : ""));
  expect(await init([], `${["Walks", "On foot.", "", ...kept, "y"].join("\n")}\n`)).toMatchObject({
    code: 0,
    error: "",
  });
  expect(parts.filter(({ name }) => !existsSync(join(root, `parts/${name}.json`)))).toEqual(
    parts.slice(0, 1),
  );
  expect(read("README.md")).toMatch(/^# Walks\n\nOn foot.\n\n/);
  expect(read("README.md")).toContain("repository-url=https%3A%2F%2Fgit.example%2Fme%2Fwalks&");
  expect(read("README.md")).not.toContain("OWNER/");

  commit();
  expect(await init(["--without", parts[0]?.name ?? "all", "-y"])).toMatchObject({ code: 0, error: "" });
  expect(git("status", "--short")).toBe("");
});

test("parts go by several names, and a wrong one is told the right ones", () => {
  const names = (list: string) => findParts(list).map(({ name }) => name);
  expect(names("Client API, import-export,bench  neighbor,")).toEqual(
    names("api,transfer,benchmark,neighbour"),
  );
  expect([names("import and export"), names("none"), findParts("ALL")]).toEqual([
    names("transfer"),
    [],
    parts,
  ]);
  expect(() => findParts("bots,blog")).toThrow(/"blog" is not a part. The parts are api, benchmark/);
});

test("a page that names no deleted part stays as it is", () => {
  for (const page of globSync(["*.md", "docs/*.md"])) {
    const markdown = readFileSync(page, "utf8");
    expect(withoutMentions(markdown, page, { isGone: () => false, names: [] })).toBe(markdown);
  }
});

test.runIf(existsSync(".gitignore"))("the .gitignore that it restores is the project's", () => {
  expect(readFileSync(".gitignore", "utf8").split(/\s+/)).toEqual(expect.arrayContaining(IGNORED));
});

test.each([
  ["git@git.example:me/site.git", "https://git.example/me/site"],
  ["ssh://git@git.example:2222/group/me/site.git", "https://git.example/group/me/site"],
  ["https://me:secret@git.example:8443/me/site/", "https://git.example:8443/me/site"],
  ["/home/me/site", undefined],
  ["file:///home/me/site", undefined],
  ["C:/me/site", undefined],
])("the remote %s is at %s", (remote, address) => expect(webAddress(remote)).toBe(address));
