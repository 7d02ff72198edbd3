import type { Browser, Page } from "@playwright/test";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchBrowser } from "../support/browser";
import { type Site, startSite } from "../support/site";
import {
  button,
  enter,
  eventually,
  field,
  formError,
  open,
  PASSWORD,
  picture,
  post,
  publish,
  see,
  submit,
  visit,
} from "./support";

// One story, in order. Alice owns the north site. Bob owns the south one, and later invites Carol.
let north: Site, south: Site, browser: Browser, alice: Page, bob: Page, carol: Page;
let ALICE: string, BOB: string, CAROL: string;

beforeAll(async () => {
  // Different host names, so that one can block the other's domain.
  [north, south, browser] = await Promise.all([
    startSite(),
    startSite({ env: { WEB_ORIGIN: "" } }),
    launchBrowser(),
  ]);
  [alice, bob, carol] = await Promise.all([north, south, south].map((site) => visit(browser, site)));
  await Promise.all([enter(alice, north.setupLink, "alice"), enter(bob, south.setupLink, "bob")]);
  [ALICE, BOB, CAROL] = [`@alice@${north.host}`, `@bob@${south.host}`, `@carol@${south.host}`];
});
afterAll(() => Promise.all([browser?.close(), north?.stop(), south?.stop()]));

const shows = (page, url: string, text: string | RegExp) =>
  eventually(page, url, (now) => now(page.locator("main")).toContainText(text));
const lacks = (page, url: string, text: string) =>
  eventually(page, url, (now) => now(page.locator("main")).not.toContainText(text));
const addressOf = (page, text: string) =>
  post(page, text)
    .locator("a:has(time)")
    .first()
    .evaluate((link) => link.href);

async function write(page, text: string, visibility?: string) {
  await open(page, "/");
  await publish(page, text, visibility);
  return addressOf(page, text.split(" @")[0]);
}

async function choose(within, menu: "post" | "account", item: string) {
  await button(within, `More about this ${menu}`).click();
  await submit(button(within, item));
}

async function follow(page, handle: string) {
  await open(page, `/search?q=${handle}`);
  await submit(button(page, "Follow"));
  await eventually(page, `/${handle}`, (now) => now(button(page, "Unfollow")).toBeVisible());
}

test("the Follow button sends a visitor to their own server, and they follow each other", async () => {
  await open(bob, `${north.origin}/@alice`);
  await bob.getByText("Follow", { exact: true }).click();
  await field(bob, "Your fediverse handle").fill(BOB);
  await button(bob, "Continue on my server").click();
  await bob.waitForURL(`${south.origin}/search?**`);
  await button(bob, "Follow").click();
  await eventually(alice, "/", (now) =>
    now(alice.getByRole("link", { name: "Notifications 1 unread" })).toBeVisible(),
  );
  await shows(alice, "/notifications", "bob followed you");
  await eventually(alice, "/", (now) =>
    now(alice.getByRole("link", { name: "Notifications", exact: true })).toBeVisible(),
  );
  await follow(alice, BOB);
});

test("likes, boosts and replies cross over, show to visitors, and can be undone or hidden", async () => {
  const address = await write(alice, "Good morning, south");
  await shows(bob, "/", "Good morning, south");
  const copy = await addressOf(bob, "Good morning, south");
  await open(bob, copy);
  await submit(button(bob, /^Like/));
  await submit(button(bob, /^Boost/));
  await publish(bob, `${ALICE} Good morning, north`);
  await shows(carol, address, /1 reply · 1 boost · 1 like.*Boosted by.*Liked by.*Good morning, north/s);
  for (const text of ["liked your post", "boosted your post", "replied to you"])
    await shows(alice, "/notifications", text);

  await submit(button(post(bob, "Good morning, south"), /^Like/));
  await submit(button(post(bob, "Good morning, south"), /^Boost/));
  await open(alice, address);
  await choose(post(alice, "Good morning, north"), "post", "Hide reply");
  for (const text of ["Liked by", "Boosted by", "Good morning, north"]) await lacks(carol, address, text);
});

test("a quote is approved, and pins, edits and deletions follow the post", async () => {
  const address = await write(alice, "Worth quoting");
  await open(bob, `/search?q=${encodeURIComponent(address)}`);
  await bob.getByRole("link", { name: "Quote", exact: true }).click();
  await publish(bob, "Well said");
  await shows(carol, "/@bob", /Well said.*Worth quoting/s);
  await shows(alice, "/notifications", /quoted you.*Well said.*Worth quoting/s);

  await open(alice, address);
  await choose(alice, "post", "Pin to profile");
  await open(alice, `/compose?edit=${address.split("/").pop()}`);
  await field(alice, "Text").fill("Worth editing");
  await submit(button(alice, "Save"));
  await shows(bob, `/${ALICE}`, /Pinned.*Edited.*Worth editing/s);
  await open(alice, address);
  await choose(alice, "post", "Delete");
  await lacks(bob, "/", "Worth editing");
});

test("a vote is counted where the poll lives", async () => {
  await open(alice, "/compose?type=Question");
  await field(alice, "Option 1").fill("Left");
  await field(alice, "Option 2").fill("Right");
  await publish(alice, "Which way?");
  await shows(bob, "/", "Which way?");
  await field(bob, "Right").check();
  await button(bob, "Vote").click();
  await see(bob.getByRole("img", { name: "Your vote" })).toBeVisible();
  await shows(alice, "/", /Left0%Right100%1 voter/);
});

test("a changed profile arrives with its picture and custom emoji", async () => {
  await open(alice, "/admin/emoji");
  await field(alice, "Shortcode").fill("teal");
  await field(alice, "Image").setInputFiles(await picture());
  await submit(button(alice, "Add"));
  await open(alice, "/settings");
  await field(alice, "Choose avatar").setInputFiles(await picture());
  await see(alice.getByAltText("Your avatar")).toBeVisible();
  await field(alice, "Name").fill("Alice :teal:");
  await field(alice, "Approve each follower by hand").check();
  await submit(button(alice, "Save profile"));
  await eventually(bob, `/${ALICE}`, (now) => now(bob.locator("h1").getByAltText(":teal:")).toBeVisible());
  await see(bob.locator("main img").first()).toHaveJSProperty("naturalWidth", 400);
});

test("an invitation makes one account, which is not the owner", async () => {
  await open(bob, "/admin/accounts");
  await button(bob, "Create invitation").click();
  const link = await bob.getByRole("status").innerText();
  await enter(carol, link, "carol");
  await shows(carol, link, "used or has expired");
  expect((await carol.goto("/admin")).status()).toBe(404);
});

test("a follow request is rejected, then accepted, and private posts reach only their readers", async () => {
  for (const [answer, outcome] of [
    ["Reject", "Follow"],
    ["Accept", "Unfollow"],
  ]) {
    await open(carol, `/${ALICE}`);
    await button(carol, "Follow").click();
    await see(button(carol, "Cancel request")).toBeVisible();
    await shows(alice, "/notifications/requests", CAROL);
    await submit(button(alice, answer));
    await eventually(carol, `/${ALICE}`, (now) => now(button(carol, outcome)).toBeVisible());
  }
  await write(alice, `For one reader ${BOB}`, "direct");
  await shows(bob, "/notifications", "For one reader");
  await write(alice, "For followers", "followers");
  await shows(carol, `/${ALICE}`, "For followers");
  await see(carol.locator("main")).not.toContainText("For one reader");

  await open(alice, `/${CAROL}`);
  await choose(alice, "account", "Remove follower");
  await lacks(carol, `/${ALICE}`, "For followers");
});

test("a mute hides an account, and a report reaches both owners", async () => {
  await write(bob, "Something loud");
  await shows(alice, "/", "Something loud");
  await button(post(alice, "Something loud"), "More about this post").click();
  await alice.getByRole("link", { name: "Report" }).click();
  await field(alice, "What is wrong?").fill("Too loud");
  await alice.getByLabel("Also send it to").check();
  await button(alice, "Send report").click();
  for (const owner of [alice, bob]) await shows(owner, "/admin", /Too loud.*Something loud/s);
  await button(bob, "Resolve").click();
  await see(bob.getByText("Resolved")).toBeVisible();

  await open(alice, `/${BOB}`);
  await choose(alice, "account", "Mute");
  await lacks(alice, "/", "Something loud");
  await open(alice, "/settings/blocks");
  await submit(button(alice, "Unmute"));
  await shows(alice, "/", "Something loud");
});

test("a block ends the follows both ways until it is lifted", async () => {
  await open(bob, `/${ALICE}`);
  await choose(bob, "account", "Block");
  await lacks(alice, "/@alice/followers", BOB);
  await lacks(alice, "/@alice/following", BOB);
  await open(alice, `/${BOB}`);
  await button(alice, "Follow").click();
  await see(formError(alice)).toHaveText("You cannot follow that account.");
  await submit(button(bob, "Unblock"));
  await shows(alice, `/${BOB}`, "Something loud");
  await follow(alice, BOB);
  await submit(button(alice, "Unfollow"));
  await lacks(bob, "/@bob/followers", ALICE);
});

test("an account moves to the other site and takes its follower along", async () => {
  await open(alice, "/admin/accounts");
  await button(alice, "Create invitation").click();
  const moved = await visit(browser, north);
  await enter(moved, await alice.getByRole("status").innerText(), "carol");
  await follow(alice, CAROL);
  await follow(bob, "@carol");

  await open(carol, "/settings/account");
  await field(carol, "New account").fill(`@carol@${north.host}`);
  await button(carol, "Move followers").click();
  await see(formError(carol)).toContainText("as an alias");
  await open(moved, "/settings/account");
  await field(moved, "Old account").fill(CAROL);
  await submit(button(moved, "Add alias"));
  await submit(button(carol, "Move followers"));
  for (const follower of ["@alice", BOB]) await shows(moved, "/@carol/followers", follower);
  await shows(alice, `/${CAROL}`, "This account has moved");
});

test("a suspended account cannot sign in, and a deleted one is gone from both sites", async () => {
  await open(bob, "/admin/accounts");
  await submit(button(bob, "Suspend"));
  await open(carol, "/settings");
  await field(carol, "Username").fill("carol");
  await field(carol, "Password").fill(PASSWORD);
  await button(carol, "Sign in").click();
  await see(formError(carol)).toHaveText("This account is suspended.");
  await submit(button(bob, "Lift suspension"));

  await open(carol, "/settings/account");
  await field(carol, "Type your username to confirm").fill("carol");
  await button(carol, "Delete account").click();
  await see(carol.getByRole("link", { name: "Sign in" })).toBeVisible();
  await shows(bob, "/@carol", "Nothing here");
  await shows(alice, `/${CAROL}`, "Nothing here");
});

test("a blocked domain can be neither seen nor looked up", async () => {
  await open(alice, "/admin/domains");
  await field(alice, "Domain").fill("LocalHost");
  await submit(button(alice, "Block"));
  await shows(alice, `/${BOB}`, "Nothing here");
  await shows(alice, `/search?q=${BOB}`, "Nothing found");
  await open(alice, "/admin/domains");
  await submit(button(alice, "Unblock"));
  await shows(alice, `/${BOB}`, "Something loud");
});
