import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import type { Browser } from "@playwright/test";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../support/browser";
import { startNode } from "../support/processes";
import { type Site, startSite } from "../support/site";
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
  await site.cli(["demo"]);
});
afterAll(() => Promise.all([browser.close(), site.stop()]));

/** The scripts that a profile has asked for by the time it is idle, with `rewrite` applied to its HTML. */
async function profileScripts(rewrite?: (html: string) => string) {
  const page = await visit(browser, site);
  const scripts = new Set<string>();
  page.on("request", (request) => request.resourceType() === "script" && scripts.add(request.url()));
  if (rewrite) {
    await page.route("**/@demo", async (route) => {
      const response = await route.fetch();
      await route.fulfill({ response, body: rewrite(await response.text()) });
    });
  }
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

/** React and Next.js: a page's own manifest still lists them. */
const framework = (): string[] =>
  JSON.parse(readFileSync(".next/server/app/_not-found/page/build-manifest.json", "utf8")).rootMainFiles;

test("the framework's scripts carry the compile hint, once", () => {
  expect(framework()).not.toEqual([]);
  for (const file of framework()) {
    expect(readFileSync(`.next/${file}`, "utf8").lastIndexOf("//# allFunctionsCalledOnLoad\n"), file).toBe(0);
  }
});

test("a page leaves the framework to the loader, which passes its deployment's id on", async () => {
  let served = "";
  const scripts = await profileScripts((html) => {
    served = html;
    return html.replace(/\/_next\/static\/[\w/-]+\.js/g, "$&?dpl=one");
  });
  for (const file of framework()) {
    expect(served).not.toContain(`/_next/${file}`);
    expect(scripts.filter((url) => url.includes(file))).toEqual([`${site.origin}/_next/${file}?dpl=one`]);
  }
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
