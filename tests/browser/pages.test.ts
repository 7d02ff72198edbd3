import AxeBuilder from "@axe-core/playwright";
import type { Browser, Page } from "@playwright/test";
import sharp from "sharp";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { hasPart } from "@/lib/config/parts";
import { launchBrowser } from "../support/browser";
import { type Peer, startPeer } from "../support/peer";
import { type Site, startSite } from "../support/site";
import { addSamples } from "./samples";
import { button, enter, eventually, field, open, post, publish, see, submit, visit } from "./support";

const AWKWARD = `</title><script>alert(1)</script> ]]> ${"unbroken".repeat(30)}`;

let site: Site, browser: Browser, peer: Peer, visitor: Page, owner: Page;
/** Addresses that are known only once the site is filled. */
const at: Record<string, string> = {};

async function pathOf(where: string) {
  const [{ id, username, host }] = await site.sql(
    `select posts.id, username, host from posts join actors on actors.id = author_id where ${where}`,
  );
  return `/@${username}${host ? `@${host}` : ""}/${id}`;
}

/** What axe finds and what sticks out sideways: wide and narrow, in both themes. */
async function faultsOf(page, path: string) {
  const faults: string[] = [];
  const complain = (message) => /Content.Security.Policy/.test(message.text()) && faults.push(message.text());
  const crash = (error) => faults.push(error.message);
  page.on("console", complain).on("pageerror", crash);
  await open(page, path);
  await page.locator("h1").waitFor({ state: "attached" });
  await page.evaluate(() => {
    for (const details of document.querySelectorAll("details")) details.open = true;
  });
  for (const [colorScheme, width] of [
    ["light", 1200],
    ["dark", 1200],
    ["dark", 360],
    ["light", 360],
  ] as const) {
    await page.setViewportSize({ width, height: 800 });
    await page.emulateMedia({ colorScheme });
    const { violations } = await new AxeBuilder({ page })
      .setLegacyMode()
      .options({ resultTypes: ["violations"] })
      .analyze();
    faults.push(
      ...violations.flatMap(({ id, nodes }) =>
        nodes.map(({ html }) => `${colorScheme} ${width}: ${id}: ${html}`),
      ),
    );
    const used = await page.evaluate(() => document.documentElement.scrollWidth);
    if (used > width) faults.push(`${used} px wide in ${width}`);
  }
  page.off("console", complain).off("pageerror", crash);
  return faults;
}

beforeAll(async () => {
  [site, browser, peer] = await Promise.all([startSite(), launchBrowser(), startPeer()]);
  [visitor, owner] = await Promise.all([visit(browser, site), visit(browser, site)]);
  expect(await faultsOf(visitor, site.setupLink)).toEqual([]);
  await enter(owner, site.setupLink, "alice");
  await addSamples(site);

  await open(owner, "/settings");
  await field(owner, "Name").fill(AWKWARD.slice(0, 100));
  await field(owner, "Bio").fill(AWKWARD);
  await field(owner, "Label 1").fill("Home");
  await field(owner, "Link or text 1").fill(`https://example.com/${"long".repeat(30)}`);
  await submit(button(owner, "Save profile"));
  await open(owner, "/");
  for (const [text, visibility] of [
    [AWKWARD, "public"],
    ["Quietly", "unlisted"],
    ["Between us", "followers"],
  ]) {
    await publish(owner, text, visibility);
    await see(field(owner, "Text")).toHaveValue("");
  }
  await open(owner, "/admin/accounts");
  await button(owner, "Create invitation").click();
  at.invitation = await owner.getByRole("status").innerText();

  const bob = peer.actor("bob");
  const { target: alice } = await bob.follow(`alice@${site.host}`);
  await bob.post(alice.inbox, { content: "<p>Hello from afar</p>", mention: alice });
  await bob.deliver(alice.inbox, "Flag", [alice.id], { content: "A report from afar" });
  await eventually(owner, "/notifications", (now) => now(post(owner, "Hello from afar")).toBeVisible());

  at.article = await pathOf("posts.type = 'Article'");
  at.question = await pathOf("posts.type = 'Question'");
  at.thread = await pathOf(
    "'sample' = any(tags) and replies_count > 0 order by jsonb_array_length(attachments) desc",
  );
  at.reply = await pathOf("reply_to_id is not null and replies_count > 0");
  at.secret = await pathOf("source = 'Between us'");
  at["remote post"] = await pathOf("posts.uri is not null");
  at["remote profile"] = at["remote post"].replace(/\/[^/]+$/, "");
  at.report = `/report?account=${(await site.sql("select id from actors where host is not null"))[0].id}`;
});
afterAll(() => Promise.all([browser?.close(), site?.stop(), peer?.stop()]));

describe("no axe violation, sideways scroll, policy violation or script error", () => {
  test.each([
    ...["/", "/@demo", "/@alice", "/@demo/articles", "/@demo/media", "/@demo/followers", "/@demo/following"],
    ...["article", "question", "thread", "reply", "remote post", "invitation"],
    ...["/tags/sample", "/search?q=@nobody", "/login", "/reset", "/@nobody"],
  ])("for a visitor: %s", async (page) => expect(await faultsOf(visitor, at[page] ?? page)).toEqual([]));

  test.each([
    ...["/", "/compose?type=Article", "/compose?type=Question", "question", "remote profile", "report"],
    ...["/search?q=sample", "/bookmarks", "/notifications", "/notifications/requests"],
    ...["/settings", "/settings/blocks", "/settings/account"],
    ...(hasPart("transfer") ? ["/settings/transfer"] : []),
    ...["/admin", "/admin/accounts", "/admin/domains", "/admin/emoji"],
  ])("for the owner: %s", async (page) => expect(await faultsOf(owner, at[page] ?? page)).toEqual([]));
});

test.runIf(hasPart("demo"))(
  "a player has its size before it nears the screen, and plays from the keyboard",
  async () => {
    const page = await visit(browser, site, { viewport: { width: 360, height: 400 } });
    await page.goto("/@demo");
    const height = () => page.evaluate(() => document.documentElement.scrollHeight);
    const before = await height();
    await page.locator("audio").press("Space");
    await page.waitForFunction(() => document.querySelector("audio").currentTime > 0);
    expect(await height()).toBe(before);
  },
);

test.runIf(hasPart("demo"))("public pages read without JavaScript", async () => {
  const page = await visit(browser, site, { javaScriptEnabled: false });
  await page.goto("/@demo");
  await see(page.getByRole("heading", { level: 1 })).toHaveText("Demo Journal");
  await see(post(page, "A sample poll")).toContainText("67%");
  await see(page.getByText("It was a circular walk.")).toBeHidden();
  await page.getByText("Sample content warning").click();
  await see(page.getByText("It was a circular walk.")).toBeVisible();
  await page.getByRole("link", { name: /Read the article/ }).click();
  await see(page.getByRole("table")).toBeVisible();
  await page.goto(at.thread);
  await see(post(page, "dusk, surely")).toBeVisible();
});

test("the policy stops a script that gets into a post", async () => {
  const path = await pathOf("source = 'Quietly'");
  const html = `<p>Quietly</p><script>window.ran = true</script><img src="/media/none" onerror="window.ran = true">`;
  await site.sql("update posts set html = $1 where source = 'Quietly'", [html]);
  const blocked = visitor.waitForEvent("console", (message) => /inline event handler/.test(message.text()));
  await visitor.goto(path);
  await blocked;
  expect(await visitor.evaluate(() => window.ran)).toBeUndefined();
});

test("what is missing or private answers 404, and private pages send visitors to sign in", async () => {
  const status = async (path: string) => (await fetch(site.origin + path, { redirect: "manual" })).status;
  const missing = [
    "/nothing",
    "/a/b/c",
    "/@nobody",
    "/@nobody/feed.xml",
    "/@demo/1",
    "/@demo?before=x",
    "/tags/1",
  ];
  const misplaced = [
    at.secret,
    `${at.secret}/og.png`,
    at.article.replace("@demo", "@alice"),
    `${at["remote profile"]}/feed.xml`,
  ];
  for (const path of [...missing, ...misplaced]) expect([path, await status(path)]).toEqual([path, 404]);
  for (const path of ["/settings", "/admin/domains", "/notifications", "/compose", "/bookmarks"]) {
    expect([path, await status(path)]).toEqual([path, 307]);
  }
  expect(await status("/@DEMO")).toBe(200);
  expect((await owner.goto(at.secret)).status()).toBe(200);
});

test("the head names a post's JSON, author and picture, and keeps copies out of search engines", async () => {
  const page = await visit(browser, site, { javaScriptEnabled: false });
  const head = (selector: string, name = "content") => page.locator(`head ${selector}`).getAttribute(name);
  for (const path of ["/@demo", at.question]) {
    await page.goto(path);
    expect(await head("[type='application/activity+json']", "href")).toBe(site.origin + path);
    expect(await head("[name='fediverse:creator']")).toBe(`@demo@${site.host}`);
    const image = await fetch(await head("[property='og:image']"));
    expect(await sharp(await image.bytes()).metadata()).toMatchObject({
      format: "png",
      width: 1200,
      height: 630,
    });
  }
  await page.goto("/@alice");
  await see(page.locator("a[rel~=me]")).toHaveAttribute("href", `https://example.com/${"long".repeat(30)}`);
  for (const path of [at["remote profile"], at["remote post"]]) {
    await page.goto(path);
    expect(await head("[name=robots]")).toBe("noindex");
    await see(page.locator("[type='application/activity+json']")).toHaveCount(0);
    await see(page.getByRole("link", { name: /(Original|Full profile) on/ })).toHaveAttribute(
      "href",
      new RegExp(`^${peer.origin}`),
    );
  }
});

test("the feed and the sitemap are well-formed, keep text as text, and list only public posts", async () => {
  const read = async (path: string, selector: string) =>
    owner.evaluate(
      ([xml, selector]) => {
        const found = new DOMParser()
          .parseFromString(xml, "text/xml")
          .querySelectorAll(`parsererror, ${selector}`);
        const words = (node) =>
          new DOMParser().parseFromString(node.textContent, "text/html").body.textContent;
        return [...found].map((node) =>
          node.getAttribute("type") === "html" ? words(node) : node.textContent,
        );
      },
      [await (await fetch(site.origin + path)).text(), selector],
    );
  expect(await read("/@alice/feed.xml", "feed > title, entry > content")).toEqual([
    AWKWARD.slice(0, 100),
    AWKWARD,
  ]);
  expect(await read("/@demo/feed.xml", "entry > title")).toContain("A field guide to this site");
  const listed = await read("/sitemap.xml", "loc");
  expect(listed).toEqual(expect.arrayContaining([`${site.origin}/@demo`, site.origin + at.article]));
  expect(listed.filter((url) => url.includes("/@alice/"))).toHaveLength(1);
  expect(await (await fetch(`${site.origin}/robots.txt`)).text()).toContain(`${site.origin}/sitemap.xml`);
});

test("a profile leads through older pages, and shows each post once", async () => {
  await site.createAccount("counter");
  await site.sql(`insert into posts (id, type, author_id, visibility, html)
    select gen_random_uuid(), 'Note', id, 'public', '<p>Number ' || n || '</p>'
    from actors, generate_series(1, 25) as n where username = 'counter'`);
  await visitor.goto("/@counter");
  const first = await visitor.getByText(/^Number/).allInnerTexts();
  await visitor.getByRole("link", { name: "Older posts" }).click();
  await visitor.waitForURL(/before=/);
  const all = [...first, ...(await visitor.getByText(/^Number/).allInnerTexts())];
  expect([all.length, new Set(all).size]).toEqual([25, 25]);
});
