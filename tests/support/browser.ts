import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "@playwright/test";

const NAMES = [
  "chromium-headless-shell",
  "chromium",
  "chromium-browser",
  "google-chrome",
  "google-chrome-stable",
];

const installed = () =>
  [
    process.env.CHROMIUM_PATH,
    chromium.executablePath(),
    ...NAMES.flatMap((name) => (process.env.PATH ?? "").split(delimiter).map((dir) => join(dir, name))),
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  ].find((path) => path && existsSync(path));

/** Finds Chromium at CHROMIUM_PATH or on PATH, or installs one: Debian's for root, else Playwright's. */
export function findChromium() {
  const installers = [
    ...(process.getuid?.() === 0
      ? [
          [
            "sh",
            "-c",
            "apt-get update -qq && apt-get install -qqy --no-install-recommends chromium fonts-liberation",
          ],
        ]
      : []),
    [process.execPath, "node_modules/@playwright/test/cli.js", "install", "--no-shell", "chromium"],
  ];
  for (const [command, ...args] of installers) {
    if (installed()) break;
    try {
      execFileSync(command, args, {
        stdio: "inherit",
        env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" },
      });
    } catch {
      console.warn(`Could not install Chromium with: ${args.join(" ")}`);
    }
  }
  const path = installed();
  if (!path) throw new Error("No Chromium was found. Install one, or set CHROMIUM_PATH.");
  return path;
}

export const launchBrowser = () =>
  chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu"] });
