// The site runs behind a small proxy, which each case breaks in one way.
import { once } from "node:events";
import { createServer } from "node:http";
import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { hasPart } from "@/lib/config/parts";
import { freePort } from "@/scripts/support/ports";
import { createDatabase } from "../support/database";
import { startNode } from "../support/processes";
import { bundled } from "../support/scripts";
import { type Site, startSite } from "../support/site";

type Exchange = { path: string; status: number; headers: Record<string, string>; body: string };
type Fault = { accept?: string; answer?(exchange: Exchange): unknown };

let site: Site;
let fault: Fault;
const proxy = createServer(async ({ url: path, method, headers: sent }, response) => {
  const answer = await fetch(site.url + path, { method, headers: { accept: fault.accept ?? sent.accept } });
  const headers = Object.fromEntries([...answer.headers].filter(([name]) => !/encoding|length/.test(name)));
  const exchange = { path, status: answer.status, headers, body: await answer.text() };
  fault.answer?.(exchange);
  response.writeHead(exchange.status, exchange.headers).end(exchange.body);
}).listen(0, "127.0.0.1");
await once(proxy, "listening");
const host = `127.0.0.1:${proxy.address().port}`;

beforeAll(async () => {
  site = await startSite({ env: { WEB_ORIGIN: `http://${host}`, QUEUE_MODE: "off" } });
  await site.createAccount("alice");
});
beforeEach(() => {
  fault = {};
});
afterAll(() => Promise.all([site.stop(), proxy.close()]));

async function doctor(args: string[], env = {}) {
  const { code, output } = await startNode([bundled("doctor"), ...args], env).done;
  const failed = [...output.matchAll(/^FAIL {2}(.{16}).*\n +Fix: \S/gm)].map(([, name]) => name.trim());
  expect(failed, output).toHaveLength(output.match(/^FAIL/gm)?.length ?? 0);
  return { code, output, failed };
}

const at = (prefix: string, change: (exchange: Exchange) => unknown): Fault => ({
  answer: (exchange) => exchange.path.startsWith(prefix) && change(exchange),
});
const replace = (prefix: string, from: string | RegExp, to: string) =>
  at(prefix, (exchange) => (exchange.body = exchange.body.replace(from, to)));
const redirect = (prefix: string, to: (path: string) => string) =>
  at(prefix, (exchange) =>
    Object.assign(exchange, { status: 301, headers: { location: to(exchange.path) } }),
  );
const all = (...faults: Fault[]): Fault => ({
  answer: (exchange) => faults.map(({ answer }) => answer(exchange)),
});

test("passes a sound site, with no argument", async () => {
  const { code, output } = await doctor([], site.env);
  expect([code, output.match(/^ok/gm)?.length], output).toEqual([0, hasPart("api") ? 13 : 12]);
});

test.each<[string, Fault, string[], string]>([
  [
    "a redirect that drops the query",
    redirect("/.well-known/webfinger?", () => "/.well-known/webfinger"),
    ["WebFinger"],
    "$request_uri",
  ],
  ["a redirect loop", redirect("/.well-known/webfinger", (path) => path), ["WebFinger"], "3 redirects"],
  ["a proxy that drops Accept", { accept: "*/*" }, ["actor"], "pass Accept on"],
  ["the wrong origin in ids", replace("/@alice", /"id":"http:/, '"id":"https:'), ["actor"], "WEB_ORIGIN"],
  [
    "many faults at once",
    all(
      replace("/@alice", '"preferredUsername":"alice"', '"preferredUsername":"bob"'),
      replace("/@alice", /BEGIN PUBLIC KEY/g, "BEGIN NOTHING"),
      at("/@alice", ({ headers }) => Object.assign(headers, { vary: "", "cache-control": "max-age=600" })),
      at("/@alice/inbox", (exchange) => (exchange.status = 403)),
      at("/.well-known/nodeinfo", (exchange) => (exchange.status = 404)),
      at("/", ({ headers }) => (headers.date = new Date(Date.now() - 7_200_000).toUTCString())),
    ),
    ["round trip", "key", "cache headers", "inbox", "NodeInfo", "clock"],
    "set-ntp",
  ],
  [
    "JSON for browsers, and another domain for apps",
    {
      accept: "application/activity+json",
      ...replace("/api/v2/instance", /"domain":"[^"]+"/, '"domain":"\\u001b[2Jother.example"'),
    },
    ["negotiation", ...(hasPart("api") ? ["instance domain"] : [])],
    hasPart("api") ? "end in  [2Jother.example" : "Accept",
  ],
])("finds %s", async (_, broken, failed, advice) => {
  fault = broken;
  expect(await doctor([`@alice@${host}`])).toEqual({
    code: 1,
    failed,
    output: expect.stringContaining(advice),
  });
});

test("names the jobs that are kept for newer code", async () => {
  await site.sql(
    `insert into pgboss.job (name, state, output) values ('work', 'cancelled', '{"kind":"dance"}')`,
  );
  const { code, output } = await doctor([], site.env);
  expect([code, output]).toEqual([0, expect.stringMatching(/^warn +queue .*being kept: 1 of dance\./m)]);
});

test("finds a site that is down, a stalled queue and missing migrations", async () => {
  await site.sql("insert into pgboss.job (name, start_after) values ('work', now() - interval '1 hour')");
  expect((await doctor([], site.env)).failed).toEqual(["queue"]);
  const empty = { DATABASE_URL: await createDatabase({ migrated: false }), PORT: String(await freePort()) };
  expect((await doctor([], empty)).failed).toEqual(["migrations", "health"]);
});
