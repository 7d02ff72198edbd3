import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { guardAddress } from "./http";
import { parseOptions } from "./options";

const folder = mkdtempSync(join(tmpdir(), "bench-options-"));
afterAll(() => rmSync(folder, { recursive: true }));
const parse = (line: string) => parseOptions(line.split(" ").filter(Boolean));
function file(name: string, content: string) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

test("with no arguments, runs the standard sets", () => {
  expect(parse("")).toMatchObject({
    scenarios: [],
    sets: ["serving", "delivery", "publishing", "memory", "faults"],
    load: { concurrency: 16, duration: 10 },
  });
});

test("with only a target, runs what only reads", () => {
  const { scenarios, sets } = parse("--target http://localhost:3000");
  expect(scenarios.map(({ scenario }) => scenario)).toEqual(["webfinger", "actor", "object", "page"]);
  expect(sets).toEqual([]);
});

test("reads YAML and JSON files, and lets flags win", () => {
  const yaml = file(
    "a.YML",
    "\uFEFF- scenario: inbox\r\n  rate: 50\r\n  duration: 30s\r\n- scenario: page\r\n",
  );
  const json = file("b.json", '{ "scenario": "actor", "maxP95": 20, "rate": 5 }');
  expect(parseOptions([yaml, json, "--rate", "7"]).scenarios).toMatchObject([
    { scenario: "inbox", rate: 7, duration: 30 },
    { scenario: "page", rate: 7, duration: 10 },
    { scenario: "actor", rate: 7, maxP95: 20 },
  ]);
});

test.each([
  ["--duration soon", "--duration must be a number"],
  ["--concurrency 0", "--concurrency must be above 0"],
  ["--concurrency 1.5", "--concurrency must be a whole number"],
  ["--max-p95 x", "--max-p95 must be a number"],
  ["--activity Dance", "--activity must be one of Create"],
  ["--target localhost:3000", "--target must be a URL"],
  ["--set serving,speed", "--set must be one of"],
  ["--env LOG_LEVEL", "--env must look like NAME=VALUE"],
  ["inbox --set serving", "give no scenario"],
  ["outbox", '"outbox" is not'],
  ["--fast", "--fast"],
])("refuses %s", (line, message) => {
  expect(() => parse(line)).toThrow(message);
});

test("names the file and the field of a mistake", () => {
  expect(() => parseOptions([file("c.yaml", "scenario: page\nrate: fast")])).toThrow("c.yaml: rate must be");
  expect(() => parseOptions([file("d.yaml", "scenario: page\nrat: 5")])).toThrow('"rat"');
  expect(() => parseOptions([file("e.yaml", "")])).toThrow("lists no scenario");
});

// Parsing opens no connection, so nothing is sent to these.
test.each(["https://social.example", "http://127.0.0.1.example", "http://localhost@social.example"])(
  "refuses %s without the unsafe flag",
  (url) => {
    for (const flag of ["--target", "--baseline", "--object"]) {
      expect(() => parse(`${flag} ${url}`)).toThrow("--unsafe-allow-remote-target");
    }
    expect(parse(`--target ${url} --unsafe-allow-remote-target`).target).toBe(url);
  },
);

test.each(["http://localhost:1", "http://127.8.0.1", "http://[::1]:3000"])("takes %s as loopback", (url) => {
  expect(() => guardAddress(url, false)).not.toThrow();
});
