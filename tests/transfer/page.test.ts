import { readFileSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import type { Browser, Page } from "@playwright/test";
import sharp from "sharp";
import { afterAll, beforeAll, expect, test } from "vitest";
import { fromBufferPromise } from "yauzl";
import { enter } from "../browser/support";
import { heavyPhoto, sample, tellsPlace } from "../content/files";
import { launchBrowser } from "../support/browser";
import { type Site, startSite } from "../support/site";
import { archived, outboxOf, zipOf } from "./archives";

let site: Site;
let browser: Browser;
let page: Page;

beforeAll(async () => {
  [site, browser] = await Promise.all([startSite(), launchBrowser()]);
  const { username, password } = await site.createAccount("alice");
  page = await browser.newPage();
  page.setDefaultTimeout(90_000);
  await enter(page, `${site.origin}/login`, username, password);
});
afterAll(() => Promise.all([browser.close(), site.stop()]));

const photo = await heavyPhoto();

async function importFile(label: string, name: string, content: string | Buffer) {
  await page.goto(`${site.origin}/settings/transfer`, { waitUntil: "networkidle" });
  const section = page.locator("section", { has: page.getByLabel(label) });
  await section
    .getByLabel(label)
    .setInputFiles({ name, mimeType: "application/octet-stream", buffer: Buffer.from(content) });
  await section.getByRole("button", { name: "Import" }).click();
  return section;
}

test("an archive is imported by the worker, with its outcome on the page, and exported again", async () => {
  const items = [
    archived(1, { attachment: [{ url: "media_attachments/a.jpg" }, { url: "media_attachments/b.mov" }] }),
    archived(2),
    { type: "Announce", id: "<b>a boost</b>" },
  ];
  const section = await importFile(
    "Mastodon archive",
    "archive.zip",
    await zipOf({
      "outbox.json": outboxOf(items),
      "media_attachments/a.jpg": photo,
      "media_attachments/b.mov": sample("iphone.mov"),
    }),
  );
  await section.getByText("Finished: 2 added, 0 already here, 1 skipped.").waitFor();
  expect(await section.locator("li").textContent()).toContain("<b>a boost</b>It is a boost");

  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: "Posts and media" }).click(),
  ]);
  const zip = await fromBufferPromise(readFileSync(await download.path()));
  const files = new Map();
  for await (const entry of zip.eachEntry())
    files.set(entry.fileName, await buffer(await zip.openReadStreamPromise(entry)));
  const { orderedItems } = JSON.parse(files.get("outbox.json"));
  expect(orderedItems.map(({ object }) => object.content)).toEqual(["<p>Post 1</p>", "<p>Post 2</p>"]);
  expect(await sharp(files.get(orderedItems[0].object.attachment[0].url)).metadata()).toMatchObject({
    height: 2400,
  });
  const video = orderedItems[0].object.attachment[1];
  expect([video.height, tellsPlace(files.get(video.url))]).toEqual([64, false]);
});

test("a wrong file is refused in the form", async () => {
  const section = await importFile(
    "List of domains",
    "following.csv",
    "Account address\nfriend@good.example",
  );
  expect(await section.getByRole("alert").textContent()).toContain("lists no domains");
});

test("exports need a session", async () => {
  expect((await fetch(`${site.origin}/api/export/archive.zip`)).status).toBe(401);
});
