import type { Browser } from "@playwright/test";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchBrowser } from "../support/browser";
import { type Peer, startPeer } from "../support/peer";
import { type Site, startSite } from "../support/site";
import { button, enter, field, formError, open, PASSWORD, post, publish, see, visit } from "./support";

let site: Site, browser: Browser, peer: Peer;
beforeAll(async () => {
  [site, browser, peer] = await Promise.all([
    startSite({ embedded: true, fromSource: true }),
    launchBrowser(),
    startPeer(),
  ]);
});
afterAll(() => Promise.all([browser?.close(), site?.stop(), peer?.stop()]));

test("without the setup token nobody can create the owner", async () => {
  const page = await visit(browser, site);
  await page.goto("/setup?token=guess");
  await field(page, "Username").fill("mallory");
  await field(page, "Password").fill(PASSWORD);
  await button(page, "Create account").click();
  await see(formError(page)).toHaveText("The setup token is wrong.");
  expect(await site.sql("select from actors where username = 'mallory'")).toHaveLength(0);
});

test("the owner publishes all three types to a follower, and a restart changes nothing", async () => {
  const page = await visit(browser, site);
  await enter(page, site.setupLink, "alice");

  const bob = peer.actor("bob");
  const { target: alice } = await bob.follow(`alice@${site.host}`);

  await open(page, "/");
  await publish(page, "A first note");
  await see(post(page, "A first note")).toBeVisible();

  await page.getByRole("link", { name: "Article", exact: true }).click();
  await field(page, "Title").fill("A first article");
  await publish(page, "Its **body**.");
  await see(post(page, "A first article")).toBeVisible();

  await page.getByRole("link", { name: "Question", exact: true }).click();
  await field(page, "Option 1").fill("Tea");
  await field(page, "Option 2").fill("Coffee");
  await publish(page, "A first question");

  // The peer hands over only what it received with a valid signature.
  const received = async (type: string) =>
    (await peer.waitFor((activity) => activity.type === "Create" && activity.object.type === type)).object;
  expect((await received("Note")).content).toBe("<p>A first note</p>");
  expect(await received("Article")).toMatchObject({
    name: "A first article",
    content: expect.stringContaining("Its <strong>body</strong>."),
  });
  expect((await received("Question")).oneOf.map(({ name }) => name)).toEqual(["Tea", "Coffee"]);

  const visitor = await visit(browser, site);
  async function publicState() {
    await visitor.goto("/@alice");
    await see(visitor.locator("article")).toContainText([
      /A first question.*Tea.*Coffee/,
      /A first article/,
      /A first note/,
    ]);
    const links = await visitor
      .locator("article a:has(time)")
      .evaluateAll((all) => all.map((link) => link.href));
    await visitor.goto("/@alice/followers");
    await see(visitor.getByRole("listitem")).toContainText([bob.handle]);
    const { publicKey, assertionMethod } = await bob.fetch(alice.id);
    return { links, publicKey: publicKey.publicKeyPem, assertionMethod };
  }
  const before = await publicState();
  expect(before.publicKey).toContain("BEGIN PUBLIC KEY");
  await site.restart();
  expect(await publicState()).toEqual(before);

  await open(page, "/");
  await publish(page, "Still signed in, still followed");
  await peer.waitFor((activity) => activity.object?.content?.includes("still followed"));
});

test("signing out ends the session, and signing in leads only to this site", async () => {
  const page = await visit(browser, site);
  await enter(page, "/login?next=//127.0.0.1:1/", "ALICE");
  await see(page).toHaveURL("/");
  await button(page, "Your account").click();
  await button(page, "Sign out").click();
  await see(page.getByRole("link", { name: "Sign in" })).toBeVisible();

  await page.goto("/settings/account");
  await enter(page, page.url(), "alice");
  await see(page).toHaveURL("/settings/account");
});
