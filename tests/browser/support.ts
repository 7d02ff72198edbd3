import { type Browser, type BrowserContextOptions, expect, type Locator, type Page } from "@playwright/test";
import sharp from "sharp";
import type { Site } from "../support/site";

export const PASSWORD = "a long enough password";

/** Playwright's `expect`, which waits for a page to get there. */
export const see = expect.configure({ timeout: 45_000 });

/** A browser of its own, which says yes to every confirmation. */
export async function visit(browser: Browser, site: Site, options: BrowserContextOptions = {}) {
  const context = await browser.newContext({ baseURL: site.origin, reducedMotion: "reduce", ...options });
  context.setDefaultTimeout(45_000);
  const page = await context.newPage();
  page.on("dialog", (dialog) => dialog.accept());
  return page;
}

/** Opens a page and waits until React has taken over its forms. */
export async function open(page: Page, url: string) {
  await page.goto(url);
  await page.waitForFunction(() =>
    [...document.forms].every((form) => Object.keys(form).some((key) => key.startsWith("__reactProps"))),
  );
}

export const button = (within: Page | Locator, name: string | RegExp) =>
  within.getByRole("button", { name, exact: true });
export const field = (within: Page | Locator, label: string) => within.getByLabel(label, { exact: true });
export const post = (page: Page, text: string) => page.locator("article", { hasText: text }).first();
export const formError = (page: Page) => page.locator("form [role=alert]");

/** Fills the form at a setup link, an invitation or /login. */
export async function enter(page: Page, url: string, username: string, password = PASSWORD) {
  await page.goto(url);
  await field(page, "Username").fill(username);
  await field(page, "Password").fill(password);
  await button(page, /Create account|Sign in/).click();
  await button(page, "Your account").waitFor();
}

/** Clicks a submit button and waits for the server's answer. */
export async function submit(control: Locator) {
  const answered = control
    .page()
    .waitForResponse((response) => "next-action" in response.request().headers());
  await control.click();
  await answered;
}

/** Publishes from the composer that the page shows. */
export async function publish(page: Page, text: string, visibility?: string) {
  await field(page, "Text").fill(text);
  if (visibility) await field(page, "Visibility").selectOption(visibility);
  await submit(button(page, "Publish"));
}

/** Loads a page again and again until `check` holds, for what arrives through a queue. */
export function eventually(page: Page, url: string, check: (now: typeof expect) => Promise<unknown>) {
  return expect(async () => {
    await open(page, url);
    await check(expect.configure({ timeout: 500 }));
  }).toPass({ timeout: 60_000, intervals: [500, 1_000] });
}

export async function picture(name = "picture.png") {
  const create = { width: 64, height: 48, channels: 3, background: "teal" } as const;
  return { name, mimeType: "image/png", buffer: await sharp({ create }).png().toBuffer() };
}
