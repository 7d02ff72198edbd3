import { AxeBuilder } from "@axe-core/playwright";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchBrowser } from "../support/browser";
import { startPeer } from "../support/peer";
import { startSite } from "../support/site";
import { asUser } from "../support/user";
import { basic, parseRecords, signIn } from "./support";

let site, peer, browser, page, account, bob, alice;

const status = async (path, headers = {}) =>
  (await fetch(site.url + path, { headers, redirect: "manual" })).status;
const region = (name) => page.getByRole("region", { name }).innerText();

async function expectAccessible() {
  for (const colorScheme of ["light", "dark"]) {
    await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
    await page.evaluate("document.getAnimations().forEach((animation) => animation.finish())");
    expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
  }
}

beforeAll(async () => {
  [peer, browser] = await Promise.all([startPeer(), launchBrowser()]);
  site = await startSite({
    env: { DEBUG_USERNAME: "admin", DEBUG_PASSWORD: "open: sesame", TRUST_PROXY: "true" },
  });
  account = await site.createAccount("alice");
  bob = peer.actor("bob");
  alice = (await bob.follow(`alice@${site.host}`)).target;
  page = await (await browser.newContext()).newPage();
});

afterAll(async () => {
  await Promise.all([browser?.close(), site?.stop()]);
  await peer?.stop();
});

test("pages and API need the login, and guesses are limited", async () => {
  for (const path of ["/__debug__/api/traces", `/__debug__/api/logs/${"a".repeat(32)}`]) {
    expect(await status(path)).toBe(401);
    expect(await status(path, { cookie: `waypost-debug=${Date.now() + 1e6}.00` })).toBe(401);
    expect(await status(path, basic("someone:open: sesame"))).toBe(401);
    expect(await status(path, basic("admin:open: sesame"))).toBe(200);
  }
  for (const path of ["", "/queue", "/traces/x"]) expect(await status(`/__debug__${path}`)).toBe(307);
  const guess = (login) =>
    status("/__debug__/api/traces", { ...basic(login), "x-forwarded-for": "192.0.2.1" });
  for (let i = 0; i < 10; i++) expect(await guess("admin:wrong")).toBe(401);
  expect(await guess("admin:open: sesame")).toBe(429);
});

test("the list refreshes by itself, and a trace says why a signature failed", async () => {
  await page.goto(`${site.origin}/__debug__/traces`);
  await expectAccessible();
  await page.getByLabel("Username").fill("admin");
  await page.getByLabel("Password").fill("open: sesame");
  await page.getByRole("button", { name: "Log in" }).click();
  await page.getByLabel("Direction").selectOption("in");
  await page.getByLabel("Activity type").fill("like");
  await page.getByLabel("With a failure").check();
  await page.getByRole("button", { name: "Filter" }).click();
  await page.getByText("No trace matches yet.").waitFor();

  const like = { ...bob.activity("Like", alice.id), summary: "<img src=x>" };
  expect((await bob.send(alice.inbox, like, { date: new Date(0) })).status).toBe(401);
  const link = page.getByRole("link", { name: /inbox 401/ });
  await link.waitFor();
  await expectAccessible();
  await link.click();
  await page.getByRole("article").getByText("JSON").click();
  expect(await page.getByRole("article").innerText()).toMatch(
    /Like[\s\S]*failed\s+Key\s+http\S+\s+Reason\s+\S/,
  );
  expect(await page.locator("main img").count()).toBe(0);
  await expectAccessible();
});

test("the queue page shows a failing host, and retries a job that was given up on", async () => {
  peer.answer({ status: 503, headers: { "retry-after": "3600" } });
  await asUser(site).publish("Hello");
  const giveUp =
    "update pgboss.job set state = 'failed' where state = 'retry' and start_after > now() + '30 min' returning id";
  await expect.poll(() => site.sql(giveUp)).toHaveLength(1);
  await page.goto(`${site.origin}/__debug__/queue`);
  expect(await region("Failing hosts")).toContain("answered 503");
  expect(await region("Depth")).toMatch(/deliver\s+0\s+–\s+0\s+0\s+1/);
  await expectAccessible();
  await page.getByRole("button", { name: "Retry" }).click();
  await peer.waitFor("Create");
  await page.getByText("No job has failed.").waitFor();
});

test("the browser's endpoint has limits on shape, size and rate", async () => {
  const record = {
    level: "info",
    category: ["waypost"],
    message: "Hello {x}",
    timestamp: 1,
    properties: { password: "hush" },
  };
  const post = async (body, headers = {}) =>
    (
      await fetch(`${site.url}/api/log`, {
        method: "POST",
        body,
        headers: { "x-forwarded-for": "192.0.2.2", ...headers },
      })
    ).status;
  const batch = (records) => JSON.stringify({ sentAt: 1, records });
  expect(await post(batch([record]))).toBe(204);
  await expect
    .poll(() => parseRecords(site.output()).find(({ message }) => message === "Hello {x}"))
    .toMatchObject({ runtime: "browser", password: "[redacted]" });
  expect(await post("{")).toBe(400);
  expect(await post(batch([{ ...record, level: "loud" }]))).toBe(422);
  expect(await post(batch(Array(51).fill(record)))).toBe(422);
  expect(await post(batch([{ ...record, message: "x".repeat(60_000) }]))).toBe(413);
  expect(await post(batch([record]), { "sec-fetch-site": "cross-site" })).toBe(403);
  // Twice the limit, since the minute may turn over on the way.
  expect(await Promise.all(Array.from({ length: 241 }, () => post(batch([]))))).toContain(429);
  expect(await post(batch([]), { "x-forwarded-for": "192.0.2.3" })).toBe(204);
});

test("a rule can admit the owner in place of a password", async () => {
  // An open connection would hold up the restart.
  await page.context().close();
  page = await browser.newPage();
  const [member] = await Promise.all([
    site.createAccount("carol"),
    site.restart({ DEBUG_USERNAME: "", DEBUG_PASSWORD: "", DEBUG_OWNER: "true" }),
  ]);
  const api = async () => (await page.request.get(`${site.origin}/__debug__/api/traces`)).status();
  expect(await api()).toBe(401);
  for (const [who, answer] of [
    [member, 401],
    [account, 200],
  ]) {
    await page.context().clearCookies();
    await signIn(page, site.origin, who);
    expect(await api()).toBe(answer);
  }
});

test("with no login it neither answers nor records", async () => {
  await page.close();
  await site.restart({ DEBUG_OWNER: "" });
  await site.sql("delete from debug_records");
  expect(await status("/__debug__/api/traces", basic(":"))).toBe(401);
  for (const path of ["", "/login", "/queue"]) expect(await status(`/__debug__${path}`)).toBe(404);
  await peer.actor("dan").follow(alice.id);
  await site.stop();
  expect(await site.sql("select id from debug_records")).toEqual([]);
});
