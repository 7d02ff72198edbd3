import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import type { Browser } from "@playwright/test";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../support/browser";
import { startNode } from "../support/processes";
import { type Site, startSite } from "../support/site";
import { addSamples } from "./samples";
import { open, visit } from "./support";

const gzipped = (folder: string, urls: string[]) =>
  urls.reduce((sum, url) => sum + gzipSync(readFileSync(url.replace(/.*\/_next/, folder))).length, 0);

/** None of these changes what a browser loads. */
const QUICK_BUILD = {
  experimental: {
    turbopackFileSystemCacheForBuild: false,
    turbopackSourceMaps: false,
    turbopackMinify: { client: true, server: false, edge: false },
  },
};

/** Builds an app of one empty page, inside the project so that it finds the same Next.js. */
async function emptyPageBytes() {
  const app = ".next/empty-app";
  onTestFinished(() => rmSync(app, { recursive: true, force: true }));
  mkdirSync(`${app}/app`, { recursive: true });
  writeFileSync(`${app}/package.json`, "{}");
  writeFileSync(`${app}/next.config.mjs`, `export default ${JSON.stringify(QUICK_BUILD)};`);
  writeFileSync(`${app}/app/layout.js`, "export default (p) => <html><body>{p.children}</body></html>;");
  writeFileSync(`${app}/app/page.js`, "export default () => null;");
  const build = await startNode(["node_modules/next/dist/bin/next", "build", app], {}).done;
  expect(build.code, build.output).toBe(0);
  const html = readFileSync(`${app}/.next/server/app/index.html`, "utf8");
  const tags = [...html.matchAll(/<script src="([^"]+)"[^>]*>/g)].filter(
    ([tag]) => !tag.includes("noModule"),
  );
  return gzipped(
    `${app}/.next`,
    tags.map(([, url]) => url),
  );
}

let site: Site;
let browser: Browser;
beforeAll(async () => {
  [site, browser] = await Promise.all([startSite(), launchBrowser()]);
  await addSamples(site);
});
afterAll(() => Promise.all([browser.close(), site.stop()]));

/** The scripts that a profile has asked for by the time it is idle. */
async function profileScripts() {
  const page = await visit(browser, site);
  const scripts = new Set<string>();
  page.on("request", (request) => request.resourceType() === "script" && scripts.add(request.url()));
  await open(page, "/@demo");
  await page.waitForLoadState("networkidle");
  return [...scripts];
}

test("a profile loads at most 25 KB of gzipped JavaScript beyond an empty page", async () => {
  const [empty, scripts] = await Promise.all([emptyPageBytes(), profileScripts()]);
  const profile = gzipped(".next", scripts);
  console.log(`Gzipped JavaScript: ${profile} bytes on a profile, ${empty} on an empty page.`);
  expect(profile).toBeGreaterThan(empty);
  expect(profile - empty).toBeLessThanOrEqual(25_000);
});

test.each([
  ["markdown-it", "Wrong `markdown-it` preset"],
  ["sanitize-html", "allowedSchemesAppliedToAttributes"],
  ["@shikijs/types", "ShikiError"],
])("%s is not in the browser's code", (name, marker) => {
  const holds = (folder: string) =>
    readdirSync(folder, { recursive: true, encoding: "utf8" }).some(
      (file) => /\.m?js$/.test(file) && readFileSync(`${folder}/${file}`, "utf8").includes(marker),
    );
  expect([holds(`node_modules/${name}`), holds(".next/static")]).toEqual([true, false]);
});
