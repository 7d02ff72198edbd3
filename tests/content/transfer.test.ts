import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import type { Browser, Page } from "@playwright/test";
import sharp from "sharp";
import { afterAll, beforeAll, expect, test } from "vitest";
import { fromBufferPromise } from "yauzl";
import { launchBrowser } from "../support/browser";
import { type Site, startSite } from "../support/site";
import { archived, outboxOf, phonePhoto, sample, tellsPlace, zipOf } from "./files";

const VERCEL_BODY_LIMIT = 4_000_000;

let site: Site;
let browser: Browser;
let page: Page;
const bodySizes: number[] = [];

beforeAll(async () => {
  [site, browser] = await Promise.all([startSite(), launchBrowser()]);
  const { username, password } = await site.createAccount("alice");
  page = await browser.newPage();
  page.setDefaultTimeout(90_000);
  page.on("requestfinished", async (request) => {
    if (request.method() === "PUT") bodySizes.push(Number(await request.headerValue("content-length")));
  });
  await page.goto(`${site.origin}/login`);
  await page.getByLabel("Username").fill(username);
  await page.getByLabel("Password").fill(password);
  await page.getByLabel("Password").press("Enter");
  await page.waitForURL((url) => url.pathname !== "/login");
});
afterAll(() => Promise.all([browser.close(), site.stop()]));

const noise = sharp(randomBytes(2400 * 1200 * 3), { raw: { width: 2400, height: 1200, channels: 3 } });
const photo = await phonePhoto(noise);

async function importFile(label: string, name: string, content: string | Buffer) {
  await page.goto(`${site.origin}/settings/transfer`, { waitUntil: "networkidle" });
  const section = page.locator("section", { has: page.getByLabel(label) });
  await section
    .getByLabel(label)
    .setInputFiles({ name, mimeType: "application/octet-stream", buffer: Buffer.from(content) });
  await section.getByRole("button", { name: "Import" }).click();
  return section;
}

test("a photo above a serverless host's body limit is uploaded in parts", async () => {
  expect(photo.length).toBeGreaterThan(VERCEL_BODY_LIMIT);
  await page.goto(`${site.origin}/compose`, { waitUntil: "networkidle" });
  await page
    .locator("input[type=file]")
    .first()
    .setInputFiles({ name: "photo.jpg", mimeType: "image/jpeg", buffer: photo });
  await expect
    .poll(async () => (await site.sql("select attachment from media"))[0]?.attachment)
    .toMatchObject({ width: 1200, height: 2400 });
  expect(bodySizes.reduce((sum, size) => sum + size)).toBe(photo.length);
  expect(Math.max(...bodySizes)).toBeLessThan(VERCEL_BODY_LIMIT);
});

test("the composer takes a HEIC photo, and a video with a frame of it as its poster", async () => {
  await page
    .locator("input[type=file]")
    .first()
    .setInputFiles([
      { name: "a.heic", mimeType: "image/heic", buffer: sample("iphone.heic") },
      { name: "a.webm", mimeType: "video/webm", buffer: sample("screen.webm") },
    ]);
  const stored = async (width: number) =>
    (await site.sql(`select attachment from media where attachment->>'width' = '${width}'`))[0]?.attachment;
  await expect.poll(() => stored(128)).toMatchObject({ mediaType: "image/jpeg" });
  await expect.poll(() => stored(64)).toMatchObject({ kind: "video", height: 36 });
  const { url, previewUrl } = await stored(64);
  const served = async (path: string) => (await fetch(site.origin + path)).bytes();
  expect(tellsPlace(await served(url))).toBe(false);
  expect((await sharp(await served(previewUrl)).stats()).channels[0].stdev).toBeGreaterThan(20);
});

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

test("uploads and exports need a session", async () => {
  expect((await fetch(`${site.origin}/api/upload`, { method: "PUT", body: "x" })).status).toBe(401);
  expect((await fetch(`${site.origin}/api/export/archive.zip`)).status).toBe(401);
});
