import AxeBuilder from "@axe-core/playwright";
import type { Browser, Page } from "@playwright/test";
import { v7 as newId } from "uuid";
import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { launchBrowser } from "../support/browser";
import { type Site, startSite } from "../support/site";
import { button, enter, field, formError, open, post, publish, see, submit, visit } from "./support";

let site: Site, browser: Browser, page: Page;

/** Stores a public Note, or whatever the columns say, and returns its page. */
async function write(username: string, text: string, columns = {}) {
  const row = { id: newId(), type: "Note", visibility: "public", html: `<p>${text}</p>`, ...columns };
  const names = Object.keys(row).join();
  await site.sql(
    `insert into posts (author_id, ${names}) select (select id from actors where username = $1), ${names}
      from json_populate_record(null::posts, $2)`,
    [username, JSON.stringify(row)],
  );
  return { id: row.id, path: `/@${username}/${row.id}` };
}

/** Holds back the page's server actions until they are let through or cut off. */
async function holdActions() {
  const { promise, resolve } = Promise.withResolvers<"continue" | "abort">();
  await page.unrouteAll();
  await page.route("**", async (route) =>
    route[route.request().method() === "POST" ? await promise : "continue"](),
  );
  return resolve;
}

const count = async (from: string) => (await site.sql(`select from ${from}`)).length;
const options = () => page.getByRole("listbox").getByRole("option");

beforeAll(async () => {
  [site, browser] = await Promise.all([startSite(), launchBrowser()]);
  page = await visit(browser, site, { hasTouch: true });
  await enter(page, site.setupLink, "alice");
  await site.sql(`insert into actors (id, type, username, name, host) values
    (uuidv7(), 'Person', 'bob', 'Robert Stone', null), (uuidv7(), 'Person', 'bobbin', '', null),
    (uuidv7(), 'Group', 'books', 'Books', 'lemmy.example')`);
  await site.sql("insert into custom_emojis (shortcode, url) values ('tada_moss', '/icon/96.png')");
});
afterAll(() => Promise.all([browser?.close(), site?.stop()]));
beforeEach(async () => {
  await page.unrouteAll();
  await page.evaluate(() => localStorage.clear());
});

test("the composer completes names, communities, hashtags and emoji, by keyboard and touch", async () => {
  await open(page, "/");
  await publish(page, "Out in the #garden");
  const text = field(page, "Text");
  await see(text).toHaveValue("");
  await text.pressSequentially("Hi @bob");
  await see(options()).toHaveText(["@bob Robert Stone", "@bobbin bobbin"]);
  await text.press("ArrowDown");
  const chosen = page.getByRole("listbox").getByRole("option", { selected: true });
  await see(text).toHaveAttribute("aria-activedescendant", await chosen.getAttribute("id"));
  expect((await new AxeBuilder({ page }).setLegacyMode().analyze()).violations).toEqual([]);
  await text.press("Enter");

  for (const [typed, offered] of [
    ["!bo", "!books@lemmy.example"],
    ["#GAR", "#garden"],
    [":tad", ":tada_moss:"],
    [":tad", "🎉"],
  ]) {
    await page.keyboard.type(typed);
    await options().filter({ hasText: offered }).tap();
  }
  await see(text).toHaveValue("Hi @bobbin !books@lemmy.example #garden :tada_moss: 🎉 ");
  await see(page.getByText("To start a thread in a Lemmy community")).toBeVisible();

  await text.fill("Dear , hello");
  await text.evaluate((area) => area.setSelectionRange(5, 5));
  await page.keyboard.type("@sto");
  await see(options()).toHaveCount(1);
  await page.keyboard.press("Tab");
  await page.keyboard.type("@b");
  await options().first().waitFor();
  await page.keyboard.press("Escape");
  await page.keyboard.press("Enter");
  await see(text).toHaveValue("Dear @bob @b\n, hello");
  expect((await fetch(`${site.origin}/api/complete?q=@bob`)).status).toBe(401);
});

test.each([
  ["Like", "likes"],
  ["Boost", "posts where type = 'Boost'"],
])(
  "%s shows before the answer, goes back if it fails, and keeps up with quick presses",
  async (name, rows) => {
    await open(page, (await write("bob", `For a ${name}`)).path);
    const control = button(page, new RegExp(`^${name}`));
    const shows = (pressed: boolean) =>
      see(
        page.getByRole("button", { name: pressed ? `${name} 1` : name, exact: true, pressed }),
      ).toBeVisible();
    let release = await holdActions();
    await control.click();
    await shows(true);
    release("abort");
    await see(formError(page)).toContainText("did not go through");
    await shows(false);

    release = await holdActions();
    for (const pressed of [true, false, true]) {
      await control.click();
      await shows(pressed);
    }
    let answers = 0;
    const third = page.waitForResponse(
      (answer) => "next-action" in answer.request().headers() && ++answers === 3,
    );
    release("continue");
    await third;
    await see(page.getByText(/(Liked|Boosted) by/)).toBeVisible();
    expect(await count(rows)).toBe(1);
    await shows(true);
    await see(formError(page)).toHaveCount(0);
  },
);

test("a vote shows before the answer, and comes back ticked if it fails", async () => {
  const choices = ["Tea", "Coffee"].map((title, votes) => ({ title, votes }));
  const poll = { multiple: false, options: choices, voters: 1, endsAt: null, closed: false };
  await open(page, (await write("bob", "Which?", { type: "Question", poll })).path);
  await field(page, "Tea").check();
  for (const outcome of ["abort", "continue"] as const) {
    const release = await holdActions();
    await button(page, "Vote").click();
    await see(post(page, "Which?")).toContainText("Tea50%Coffee50%2 voters");
    await see(button(page, "Vote")).toBeHidden();
    release(outcome);
    if (outcome === "abort") await see(formError(page)).toContainText("did not go through");
  }
  await see(field(page, "Tea")).toHaveCount(0);
  await see(post(page, "Which?")).toContainText("Tea50%Coffee50%2 voters");
  expect(await count("votes where choice = 0")).toBe(1);
});

test("a follow shows before the answer, and goes back with the reason for a refusal", async () => {
  await open(page, "/@bobbin");
  await site.sql(`insert into blocks (id, kind, actor_id, target_id)
    select uuidv7(), 'block', a.id, b.id from actors a, actors b where a.username = 'bobbin' and b.is_owner`);
  const release = await holdActions();
  await button(page, "Follow").click();
  await see(button(page, "Unfollow")).toBeFocused();
  release("continue");
  await see(formError(page)).toHaveText("You cannot follow that account.");
  await see(button(page, "Follow")).toBeVisible();
});

test("without JavaScript, a post on the site's timeline is bookmarked and let go again", async () => {
  await write("bob", "Worth keeping");
  const plain = await visit(browser, site, {
    javaScriptEnabled: false,
    storageState: await page.context().storageState(),
  });
  await plain.goto("/");
  await plain.getByRole("link", { name: "This site" }).click();
  await button(post(plain, "Worth keeping"), "Bookmark").click();
  await see(plain.getByRole("button", { name: "Bookmark", pressed: true })).toHaveCount(1);
  await plain.getByRole("link", { name: "Bookmarks" }).click();
  await see(plain.locator("article")).toHaveText([/Worth keeping/]);
  await button(plain, "Bookmark").click();
  await see(plain.getByText("No bookmarks yet")).toBeVisible();
});

test("a time is in the reader's zone, and without JavaScript its zone is named", async () => {
  const { path } = await write("bob", "Good evening", { published_at: "2024-03-09T19:30:00-08:00" });
  for (const [javaScriptEnabled, text, title] of [
    [true, "Mar 9, 2024", /March 9.*7:30:00.PM PST/],
    [false, "Mar 10, 2024 UTC", /March 10.*3:30:00.AM UTC/],
  ] as const) {
    const reader = await visit(browser, site, { timezoneId: "America/Los_Angeles", javaScriptEnabled });
    await reader.goto(path);
    await see(reader.locator("time")).toHaveText(text);
    await see(reader.locator("time")).toHaveAttribute("title", title);
  }
});

test("a visitor searches without JavaScript, through older pages, until the limit", async () => {
  for (let n = 0; n < 21; n++) await write("bob", `Stone number ${n}`);
  await write("bob", "A secret stone", { visibility: "followers" });
  const visitor = await visit(browser, site, { javaScriptEnabled: false });
  await visitor.goto("/search");
  await visitor.getByRole("searchbox").fill("STONE");
  await button(visitor, "Search").click();
  await see(visitor.getByRole("listitem")).toHaveText([/Robert Stone/]);
  await see(visitor.locator("article")).toHaveCount(20);
  await visitor.getByRole("link", { name: "Older posts" }).click();
  await see(visitor.locator("article")).toHaveText([/Stone number 0/]);

  await site.sql("update kv set value = '30', expires_at = now() + '1 hour' where key[2] = 'searches'");
  await visitor.reload();
  await see(visitor.getByText("Too many searches")).toBeVisible();
  await see(visitor.locator("article")).toHaveCount(0);
});

test("what a post forbids is not offered", async () => {
  const policy = { reply: [], like: [], boost: [], quote: [] };
  const { id, path } = await write("bob", "Look, do not touch", { policy });
  await open(page, path);
  await see(post(page, "do not touch").getByRole("button")).toHaveText([/Bookmark/, ""]);
  await see(page.getByRole("link", { name: /^(Reply|Quote)/ })).toHaveCount(0);
  await see(page.getByText("limited who can reply")).toBeVisible();
  await page.goto(`/compose?quote=${id}`);
  await see(page.getByText("not open to your quotes")).toBeVisible();
  await see(field(page, "Text")).toHaveCount(0);
});

test("an author chooses who may quote, keeps the choice in an edit, and withdraws from a quote", async () => {
  await open(page, "/");
  await field(page, "Who may quote").selectOption("followers");
  await publish(page, "Quotable words");
  const [{ id, policy }] = await site.sql("select id, policy from posts where source = 'Quotable words'");
  expect(policy).toEqual({ quote: ["followers"] });
  await open(page, `/compose?edit=${id}`);
  await see(field(page, "Who may quote")).toHaveValue("followers");

  await open(page, (await write("bob", "See this", { quote_id: id, quote_state: "accepted" })).path);
  await see(post(page, "See this")).toContainText("Quotable words");
  await button(page, "More about this post").click();
  await submit(button(page, "Withdraw my post from this quote"));
  await see(post(page, "See this")).not.toContainText("Quotable words");
});

test("a direct post to someone who cannot be found is refused, and the draft stays", async () => {
  await open(page, "/");
  await publish(page, "Psst, @nobody_here", "direct");
  await see(formError(page)).toContainText("Cannot find @nobody_here");
  await open(page, "/");
  await see(field(page, "Text")).toHaveValue("Psst, @nobody_here");
  await see(field(page, "Visibility")).toHaveValue("direct");
});
