import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { hasPart } from "@/lib/config/parts";
import { launchBrowser } from "../support/browser";
import { tempDir } from "../support/database";
import { startPeer } from "../support/peer";
import { startSite } from "../support/site";
import { basic, distinct, parseRecords, signIn, startReceiver } from "./support";

const RUNTIMES = ["browser", "edge", "node", "queue"];
const SECRET_TEXT = "for-my-followers-only";
const LEAKED_PARAMETER = /params: (?!\[redacted\]).{0,80}/;

describe.each([
  { name: "with Sentry", withSentry: true },
  { name: "without Sentry", withSentry: false },
])("$name", ({ withSentry }) => {
  let site, peer, receiver, browser, page, account, bob, alice, logFile;
  const scripts = [];

  const records = (traceId?: string) =>
    parseRecords(site.output()).filter((record) => !traceId || record.traceId === traceId);
  const runtimes = (list) => distinct(list.map(({ runtime }) => runtime));
  const dashboard = async (path) =>
    (await fetch(`${site.url}/__debug__/api/${path}`, { headers: basic(":open sesame") })).json();
  const issues = (text) => receiver.errors.filter((event) => JSON.stringify(event.exception).includes(text));

  beforeAll(async () => {
    [peer, receiver, browser] = await Promise.all([startPeer(), startReceiver(), launchBrowser()]);
    logFile = join(tempDir(), "site.log");
    const sinks = withSentry
      ? { SENTRY_DSN: receiver.dsn, SENTRY_TRACES_SAMPLE_RATE: "1" }
      : { LOG_FILE: logFile, OTEL_EXPORTER_OTLP_ENDPOINT: receiver.url };
    site = await startSite({
      fromSource: true,
      env: { DEBUG_PASSWORD: "open sesame", LOG_LEVEL: "info,fedify=debug", ...sinks },
    });
    account = await site.createAccount("alice");
    bob = peer.actor("bob");
    alice = (await bob.follow(`alice@${site.host}`)).target;
    page = await browser.newPage();
    page.on(
      "response",
      (response) => response.url().endsWith(".js") && scripts.push(response.text().catch(() => "")),
    );
    await signIn(page, site.origin, account);
  });

  afterAll(async () => {
    await Promise.all([browser?.close(), site?.stop()]);
    await Promise.all([peer?.stop(), receiver?.stop()]);
  });

  test("a page view is one trace across Edge, Node and browser", async () => {
    const response = await page.goto(`${site.origin}/@alice`);
    const requestId = response.headers()["x-request-id"];
    const view = () => records().filter((record) => record.requestId === requestId);
    await expect.poll(() => runtimes(view())).toEqual(["browser", "edge", "node"]);
    expect(distinct(view().map(({ traceId }) => traceId))).toEqual([expect.stringMatching(/^[0-9a-f]{32}$/)]);
    expect((await Promise.all(scripts)).some((text) => text.includes("sentry.javascript"))).toBe(withSentry);
    if (!withSentry) return;
    const spans = () => receiver.spans.filter(({ trace_id }) => trace_id === view()[0].traceId);
    await expect
      .poll(() => spans().map(({ attributes }) => attributes["sentry.op"]?.value))
      .toEqual(expect.arrayContaining(["pageload", "http.server"]));
  });

  test("each reader of a cached page has a trace of their own, in one piece", async () => {
    const visitor = await browser.newPage();
    const path = "/@alice/media";
    for (const _ of [1, 2]) await visitor.goto(site.origin + path, { waitUntil: "networkidle" });
    await visitor.goto("about:blank");
    const traces = (runtime) =>
      distinct(
        records().flatMap((record) =>
          record.path === path && record.runtime === runtime ? record.traceId : [],
        ),
      );
    await expect.poll(() => [traces("browser").length, traces("node").length]).toEqual([2, 2]);
    expect(traces("edge")).toEqual(traces("node"));
    if (!withSentry) return;
    const tracesOf = (op) =>
      distinct(
        receiver.spans.flatMap((span) => (span.attributes["sentry.op"]?.value === op ? span.trace_id : [])),
      );
    await expect.poll(() => tracesOf("middleware")).toEqual(expect.arrayContaining(traces("node")));
    await expect
      .poll(() => tracesOf("http.server"))
      .toEqual(expect.arrayContaining([...traces("node"), ...tracesOf("middleware")]));
    // No span of the middleware has an id that our records lack.
    const known = records().map(({ traceId }) => traceId);
    const strays = receiver.spans.filter(
      ({ name, trace_id }) => name.startsWith("middleware") && !known.includes(trace_id),
    );
    expect(strays).toEqual([]);
    await expect
      .poll(() => tracesOf("pageload"))
      .toEqual(expect.arrayContaining([expect.toBeOneOf(traces("browser"))]));
  });

  test("publishing is one trace from the click to the retried delivery", async () => {
    await page.goto(`${site.origin}/compose`, { waitUntil: "networkidle" });
    peer.answer({ status: 500 });
    await page.getByLabel("Text", { exact: true }).fill(SECRET_TEXT);
    await page.getByLabel("Visibility").selectOption("followers");
    await page.getByRole("button", { name: "Publish" }).click();
    const create = await peer.waitFor("Create");

    const attempts = () =>
      records().filter((r) => r.logger.endsWith("delivery") && r.activityType === "Create");
    await expect.poll(() => attempts().map(({ status }) => status)).toEqual([500, 202]);
    const [{ traceId }, retry] = attempts();
    expect(retry.traceId).toBe(traceId);
    expect(peer.deliveries.at(-1).headers.traceparent).toContain(traceId);
    await expect.poll(() => runtimes(records(traceId))).toEqual(RUNTIMES);
    const messages = records(traceId)
      .map(({ message }) => message)
      .sort();
    expect(messages).toContain("Submitted a form on /compose");

    if (withSentry) {
      const logs = () => receiver.logs.filter(({ trace_id }) => trace_id === traceId);
      await expect
        .poll(() =>
          logs()
            .map(({ body }) => body)
            .sort(),
        )
        .toEqual(messages);
      expect(distinct(logs().map(({ attributes }) => attributes.runtime.value))).toEqual(RUNTIMES);
      const ops = () =>
        receiver.spans
          .filter(({ trace_id }) => trace_id === traceId)
          .map(({ attributes }) => attributes["sentry.op"]?.value);
      await expect
        .poll(ops)
        .toEqual(expect.arrayContaining(["http.client", "middleware", "http.server", "queue.process"]));
    } else {
      const inFile = () => parseRecords(readFileSync(logFile, "utf8")).filter((r) => r.traceId === traceId);
      await expect
        .poll(() =>
          inFile()
            .map(({ message }) => message)
            .sort(),
        )
        .toEqual(messages);
      const exported = () => receiver.otel.filter((record) => record.traceId === traceId);
      await expect
        .poll(() =>
          exported()
            .map(({ body }) => body.stringValue)
            .sort(),
        )
        .toEqual(messages);
    }

    if (!hasPart("dashboard")) return;
    await expect
      .poll(async () => (await dashboard(`logs/${traceId}`)).map(({ message }) => message).sort())
      .toEqual(messages);
    expect(await dashboard("traces?direction=out&type=Create&failed=on")).toMatchObject([
      { traceId, runtimes: RUNTIMES },
    ]);
    await page.goto(create.object.id);
    await page.getByRole("link", { name: "delivered to 1 of 1 server" }).click();
    await page.getByLabel("Password").fill("open sesame");
    await page.getByRole("button", { name: "Log in" }).click();
    await page.waitForURL(`**/__debug__/traces/${traceId}`);
    expect(await page.getByRole("region", { name: "Delivery attempts" }).innerText()).toMatch(
      /500[\s\S]*202/,
    );
  });

  test("an incoming activity is one trace through to its handler", async () => {
    const traceId = "4bf92f3577b34da6a3ce929d0e0e4736";
    const note = bob.note({ content: SECRET_TEXT, to: [alice.id], cc: [], mention: alice });
    const headers = { traceparent: `00-${traceId}-00f067aa0ba902b7-01`, "x-request-id": "from-bob" };
    // Fedify checks this standard, so its own records must be in the trace too.
    const options = { headers, signature: "rfc9421" } as const;
    const response = await bob.send(alice.inbox, bob.activity("Create", note), options);
    expect([response.status, response.headers.get("x-request-id")]).toEqual([202, "from-bob"]);
    await expect
      .poll(() => records(traceId).find(({ message }) => message === "Handled Create"))
      .toMatchObject({ runtime: "queue", requestId: "from-bob" });
    expect(records(traceId).some(({ logger }) => logger.startsWith("fedify"))).toBe(true);
    if (!hasPart("dashboard")) return;
    await expect
      .poll(async () => (await dashboard(`logs/${traceId}`)).find(({ direction }) => direction)?.properties)
      .toMatchObject({
        signature: { result: "verified" },
        activity: { object: { id: note.id, content: "[redacted]" } },
      });
  });

  test("at info, only Node logs another server's read", async () => {
    const traceId = "c".repeat(32);
    const headers = { accept: "application/activity+json", traceparent: `00-${traceId}-00f067aa0ba902b7-01` };
    await (await fetch(`${site.url}/@alice`, { headers })).text();
    const atInfo = () => records(traceId).filter(({ level }) => level === "INFO");
    await expect
      .poll(atInfo)
      .toContainEqual(expect.objectContaining({ logger: "waypost.http", status: 200 }));
    expect(runtimes(atInfo())).toEqual(["node"]);
  });

  test("concurrent requests keep their ids, and malformed ones are replaced", async () => {
    const paths = ["/@alice", "/nodeinfo/2.1", "/.well-known/nodeinfo", "/.well-known/host-meta"];
    const requests = Array.from({ length: 24 }, (_, i) => ({
      traceId: `${i + 100}`.padEnd(32, "a"),
      requestId: `request-${i}`,
      path: paths[i % 4],
    }));
    await Promise.all(
      requests.map(async ({ traceId, requestId, path }) => {
        const headers = { traceparent: `00-${traceId}-00f067aa0ba902b7-01`, "x-request-id": requestId };
        const response = await fetch(site.url + path, { headers });
        await response.text();
        expect(response.headers.get("x-request-id")).toBe(requestId);
        await expect.poll(() => runtimes(records(traceId))).toContain("node");
        for (const record of records(traceId))
          expect(record).toMatchObject({ requestId, path: record.path && path });
      }),
    );
    const response = await fetch(site.url, {
      headers: { traceparent: "00-nonsense", "x-request-id": "<b>" },
    });
    await response.text();
    expect(response.headers.get("x-request-id")).toMatch(/^[0-9a-f]{16}$/);
  });

  test("an error in a page, in the browser or in a job is reported once, in its trace", async () => {
    await page.goto(`${site.origin}/@alice?token=${SECRET_TEXT}`, { waitUntil: "networkidle" });
    await page.evaluate("setTimeout(() => { throw new Error('thrown in the browser'); })");
    const trace = { traceId: "b".repeat(32), requestId: "job" };
    await site.sql(
      "insert into pgboss.job (name, data, retry_count, retry_limit) values ('work', $1, 99, 0)",
      [{ name: "close-poll", payload: { postId: "no-such-id" }, trace }],
    );
    await site.sql("alter table posts rename to posts_away");
    await fetch(`${site.url}/tags/a_parameter`).then((response) => response.text());
    await site.sql("alter table posts_away rename to posts");

    const errors = () => records().filter(({ level }) => level === "ERROR");
    await expect
      .poll(() =>
        errors()
          .map(({ runtime }) => runtime)
          .sort(),
      )
      .toEqual(["browser", "node", "queue"]);
    expect(site.output().match(LEAKED_PARAMETER)).toBeNull();
    if (!withSentry) return;
    const reported = () => receiver.errors.map(({ contexts }) => contexts.trace.trace_id).sort();
    await expect.poll(reported).toEqual(
      errors()
        .map(({ traceId }) => traceId)
        .sort(),
    );
    expect(issues("thrown in the browser")).toHaveLength(1);
    expect(receiver.text.match(LEAKED_PARAMETER)).toBeNull();
  });

  // This holds lib/logging/node/first-request.ts to Next.js: the port opens before our listener is loaded.
  test.runIf(withSentry)("the request that a process starts for keeps its ids", async () => {
    await site.stop();
    const started = site.restart({ SENTRY_TRACES_SAMPLE_RATE: "" });
    const send = async () =>
      (
        await fetch(`${site.url}/inbox`, {
          method: "POST",
          body: "?",
          headers: { "x-request-id": "first" },
          signal: AbortSignal.timeout(30_000),
        })
      ).status;
    await expect.poll(send, { interval: 20 }).toBe(400);
    await started;
    const own = () => records().filter(({ requestId }) => requestId === "first");
    await expect.poll(() => own().map(({ logger }) => logger)).toContain("waypost.federation.inbox");
  });

  test.runIf(withSentry)("an unsampled trace sends no span, but its logs and errors", async () => {
    // The last digits decide, and the default takes a tenth.
    const [sampled, unsampled] = ["19000000", "1a000000"].map((end) => end.padStart(32, "d"));
    await site.sql("alter table posts rename to posts_away");
    for (const traceId of [unsampled, sampled]) {
      const headers = { traceparent: `00-${traceId}-00f067aa0ba902b7-01` };
      await (await fetch(`${site.url}/tags/unseen`, { headers })).text();
    }
    await site.sql("alter table posts_away rename to posts");
    const logs = () => receiver.logs.filter(({ trace_id }) => trace_id === unsampled);
    await expect
      .poll(() => distinct(logs().map(({ attributes }) => attributes.runtime.value)))
      .toEqual(["edge", "node"]);
    await expect
      .poll(() => receiver.errors.map(({ contexts }) => contexts.trace.trace_id))
      .toContain(unsampled);
    await expect.poll(() => receiver.spans.map(({ trace_id }) => trace_id)).toContain(sampled);
    expect(receiver.spans.map(({ trace_id }) => trace_id)).not.toContain(unsampled);
  });

  test("no sink got a password, a cookie, a key or a private post", async () => {
    const cookies = (await page.context().cookies()).map(({ value }) => value.slice(0, 30));
    const stored = JSON.stringify(await site.sql("select * from debug_records"));
    await page.goto(site.origin);
    await browser.close();
    await site.stop();
    const everything = [site.output(), receiver.text, stored].join();
    for (const secret of [SECRET_TEXT, account.password, "open sesame", "BEGIN PRIVATE KEY", ...cookies]) {
      expect(everything.includes(secret), secret).toBe(false);
    }
    expect(records().every(({ runtime }) => RUNTIMES.includes(runtime))).toBe(true);
  });
});
