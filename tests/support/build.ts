import { spawnSync } from "node:child_process";
import { findChromium } from "./browser";
import { cleanEnv } from "./environment";
import { bundleScripts } from "./scripts";

function buildSite() {
  console.log("Building the site (SKIP_BUILD=1 reuses the last build)...");
  const build = spawnSync(process.execPath, ["node_modules/next/dist/bin/next", "build"], {
    env: cleanEnv(),
    encoding: "utf8",
  });
  if (build.status !== 0) throw new Error(`The build failed:\n${build.stdout}${build.stderr}`);
}

/** Makes sure of a browser, and builds the site once for the run. SKIP_BUILD=1 reuses the last build. */
export default async function setup() {
  findChromium();
  if (!process.env.SKIP_BUILD) buildSite();
  await bundleScripts();
}
