import { AsyncLocalStorage } from "node:async_hooks";
import { generateKeyPairSync } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { inspect } from "node:util";
import { getLogger as getLogTapeLogger, withContext } from "@logtape/logtape";
import { DrizzleQueryError } from "drizzle-orm";
import * as fc from "fast-check";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { overrideEnv } from "@/lib/config/env";
import { getLogger } from ".";
import { addSink, configureLogging, flushLogs } from "./config";
import { getFormatter } from "./format";
import { newTrace } from "./ids";
import { currentContext, currentTrace, traceJob } from "./trace";
import { toWire } from "./wire";

const PUBLIC = "https://www.w3.org/ns/activitystreams#Public";
const logger = getLogger("test");
let records = [];
let detailed = [];

function setUp(levels = "info") {
  [records, detailed] = [[], []];
  configureLogging({ levels, context: currentContext, contextLocalStorage: new AsyncLocalStorage() });
  addSink("first", { write: () => {} });
  addSink("brief", { write: (record) => records.push(record) });
  addSink("detailed", { write: (record) => detailed.push(record), detailed: true });
}
beforeEach(() => setUp());

const everything = () => inspect([records, detailed], { depth: null, maxStringLength: null });

test("concurrent jobs keep their own ids, also where Fedify sets its own", async () => {
  const traces = Array.from({ length: 50 }, newTrace);
  const job = (trace, index) =>
    traceJob("deliver", trace, async () => {
      await sleep(index % 7);
      withContext({ traceId: "0".repeat(32) }, () => getLogTapeLogger("fedify").info("{index}", { index }));
      return currentTrace();
    });
  expect(await Promise.all(traces.map(job))).toEqual(traces);
  expect(records).toHaveLength(50);
  for (const { properties } of records) {
    expect(properties).toMatchObject({ ...traces[properties.index], runtime: "queue", job: "deliver" });
  }
  expect(currentTrace()).toBeUndefined();
});

test("a category's level may be above or below the default", () => {
  setUp("warn, waypost.queue=debug, waypost.db=off");
  for (const category of ["queue", "db", "http"]) {
    for (const level of ["debug", "error"]) getLogger(category, "inner")[level](`${category} ${level}`);
  }
  expect(records.map(({ message }) => message[0])).toEqual(["queue debug", "queue error", "http error"]);
});

test("a sink that throws or never flushes harms neither the caller nor the next sink", async () => {
  const printed = vi.spyOn(console, "error").mockImplementation(() => {});
  vi.useFakeTimers();
  addSink("first", { write: () => JSON.parse("{"), flush: () => new Promise(() => {}) });
  logger.info("Still here");
  await Promise.all([flushLogs(), vi.runAllTimersAsync()]);
  vi.useRealTimers();
  expect(records).toHaveLength(1);
  expect(printed.mock.calls[0][0]).toBe("The first log sink failed:");
  printed.mockRestore();
});

test.each(["json", "pretty", "text"])("a peer's text stays on one line as %s", (LOG_FORMAT) => {
  overrideEnv({ LOG_FORMAT });
  logger.error("Refused {reason}: {error}", { reason: "a\nforged \u001b[2J", error: "b\r\nforged" });
  const line = getFormatter({ colour: true })(records[0]);
  expect(line.trimEnd()).not.toMatch(/[\r\n]/);
  expect(line).not.toContain("\u001b[2J");
  expect(line.includes("\u001b[")).toBe(LOG_FORMAT === "pretty");
});

describe("redaction", () => {
  const { privateKey } = generateKeyPairSync("ed25519");
  const pem = privateKey.export({ format: "pem", type: "pkcs8" });
  const jwk = privateKey.export({ format: "jwk" });
  const rowError = Object.assign(new Error("violates a constraint"), {
    detail: "Failing row contains (hush)",
  });

  test.each([
    ["a password", { user: { newPassword: "hush" } }],
    ["a token", [{ access_token: "hush" }]],
    ["headers", new Headers({ cookie: "id=hush", authorization: "Bearer hush" })],
    ["a bearer token in text", "Sent Bearer hushhushhushhush"],
    ["a connection string", "postgres://waypost:hush@localhost/db"],
    ["a link", new URL("https://example.com/setup?token=hush")],
    ["a PEM key", `Bad key ${pem}`, pem.split("\n")[1]],
    ["a JWK", { signer: jwk }, jwk.d],
    ["a query's parameters", new DrizzleQueryError("insert $1", ["a\n    at hush (x)"], rowError)],
    ["a wrapped query error", new Error("Outer", { cause: new DrizzleQueryError("insert $1", ["hush"]) })],
    ["a followers-only row", { visibility: "followers", title: "hush", html: "hush", source: "hush" }],
    ["a vote", { type: "Note", name: "hush", to: "https://example.com/@alice" }],
    ["a note with no audience", { type: "Note", content: "hush", summary: "hush" }],
    ["a private poll", { to: [], oneOf: [{ name: "hush" }], contentMap: { en: "hush" } }],
    ["a private note in a public activity", { to: PUBLIC, object: { to: ["x"], content: "hush" } }],
    ["expanded JSON-LD", { "https://www.w3.org/ns/activitystreams#content": [{ "@value": "hush" }] }],
  ])("removes %s from properties and message", (_name, value, secret = "hush") => {
    logger.error("Got {value}", { value, activity: value });
    logger.error`Got ${value}`;
    expect(records).toHaveLength(2);
    expect(everything()).not.toContain(secret);
  });

  test("removes a secret that a placeholder names", () => {
    logger.info("{{literal}} {password} {user.token} {user.name}", {
      password: "hush",
      user: { token: "hush", name: "alice" },
    });
    expect(records[0].message).toEqual(["{literal} [redacted] [redacted] alice"]);
  });

  test("keeps a public post, for the detailed sink only", () => {
    const activity = { type: "Create", object: { cc: [PUBLIC], content: "Hello", name: "Title" } };
    logger.info("Sending", { activity, keyId: "https://example.com/key" });
    expect(detailed[0].properties.activity).toEqual(activity);
    expect(records[0].properties).toEqual({ keyId: "https://example.com/key", runtime: "node" });
  });

  test("keeps an error's name, frames and cause", () => {
    logger.error("Failed: {error}", {
      error: new TypeError("fetch failed", { cause: new Error("refused") }),
    });
    expect(records[0].message).toEqual(["Failed: TypeError: fetch failed"]);
    expect(records[0].properties.error.stack).toMatch(/^TypeError: fetch failed\n {4}at .*config\.test/);
    expect(records[0].properties.error.cause.message).toBe("refused");
  });

  test("bounds a huge or circular value, and keeps the ids", () => {
    const circular = { list: Array(100_000).fill("x".repeat(100)), text: "y".repeat(1e6) };
    circular.self = circular;
    logger.info("{circular}", { circular });
    expect(toWire(records[0]).length).toBeLessThan(100_000);
    expect(records[0].properties.runtime).toBe("node");
  });

  test("turns any value into one that serialises", async () => {
    const anything = fc.anything({
      withBigInt: true,
      withDate: true,
      withMap: true,
      withSet: true,
      withNullPrototype: true,
      withTypedArray: true,
    });
    const property = fc.property(anything, (value) => {
      records.length = 0;
      logger.info("{value}", { value });
      expect(JSON.parse(toWire(records[0])).level).toBe("info");
    });
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });
});
