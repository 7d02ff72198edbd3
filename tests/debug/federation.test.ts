import { AxeBuilder } from "@axe-core/playwright";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchBrowser } from "../support/browser";
import { startPeer } from "../support/peer";
import { startSite } from "../support/site";
import { asUser } from "../support/user";

let site, peer, browser, page;

const region = (name) => page.getByRole("region", { name });

beforeAll(async () => {
  [peer, browser, site] = await Promise.all([
    startPeer(),
    launchBrowser(),
    startSite({ env: { DEBUG_PASSWORD: "look" } }),
  ]);
  const context = await browser.newContext({ extraHTTPHeaders: { authorization: `Basic ${btoa(":look")}` } });
  page = await context.newPage();
});

afterAll(async () => {
  await Promise.all([browser?.close(), site?.stop()]);
  await peer?.stop();
});

test("the first page explains failures, and looks up a post and a handle", async () => {
  await site.createAccount("alice");
  const bob = peer.actor("bob");
  const alice = (await bob.follow(`alice@${site.host}`)).target;
  await bob.send(alice.inbox, bob.activity("<img src=x>", alice.id), { signature: "none" });
  peer.answer({ status: 403 });
  const { uri } = await asUser(site).publish("Hello");

  await page.goto(`${site.origin}/__debug__`);
  await region("Failures of the last day").getByText("The server forbids it").waitFor();
  await region("Failures of the last day").getByText("It had no signature").waitFor();
  expect(await page.locator("main img").count()).toBe(0);
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);

  await page.getByLabel("A post's address").fill(uri);
  await page.getByRole("button", { name: "Look up" }).click();
  await page.getByText("Inboxes that took it: 0 of 1.").waitFor();
  await region("Its activities").getByRole("link", { name: "Trace" }).click();
  expect(await region("What happened").innerText()).toMatch(/Create Note[\s\S]*Refused[\s\S]*Ask its admin/);

  await page.goto(`${site.origin}/__debug__?q=@${bob.handle}`);
  expect(await region("Its activities").innerText()).toMatch(
    /Accept Follow[\s\S]*Delivered to[\s\S]*Follow[\s\S]*Handled/,
  );
});

test("a link to filtered traces still finds them, behind the login", async () => {
  await page.goto(`${site.origin}/__debug__?direction=in&type=Follow`);
  expect(await page.getByLabel("Activity type").inputValue()).toBe("Follow");
  for (const path of ["?q=alice", "/traces"])
    expect(
      (await fetch(`${site.url}/__debug__${path}`, { redirect: "manual" })).headers.get("location"),
    ).toContain("/login");
});
