import type { Browser, Page } from "@playwright/test";
import sharp from "sharp";
import { afterAll, beforeAll, expect, test } from "vitest";
import { enter } from "../browser/support";
import { launchBrowser } from "../support/browser";
import { type Site, startSite } from "../support/site";
import { heavyPhoto, sample, tellsPlace } from "./files";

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
  await enter(page, `${site.origin}/login`, username, password);
});
afterAll(() => Promise.all([browser.close(), site.stop()]));

const photo = await heavyPhoto();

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

test("an upload needs a session", async () => {
  expect((await fetch(`${site.origin}/api/upload`, { method: "PUT", body: "x" })).status).toBe(401);
});
