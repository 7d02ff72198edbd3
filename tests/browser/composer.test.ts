import type { Browser, Page } from "@playwright/test";
import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { limits } from "@/lib/config/site";
import { launchBrowser } from "../support/browser";
import { type Site, startSite } from "../support/site";
import { button, enter, field, formError, open, picture, post, publish, see, submit, visit } from "./support";

let site: Site, browser: Browser, page: Page;
beforeAll(async () => {
  [site, browser] = await Promise.all([startSite(), launchBrowser()]);
  page = await visit(browser, site);
  await enter(page, site.setupLink, "alice");
});
afterAll(() => Promise.all([browser?.close(), site?.stop()]));
beforeEach(async () => {
  await page.unrouteAll();
  await page.evaluate(() => localStorage.clear());
  await open(page, "/");
});

const stored = (source: string) => site.sql("select * from posts where source = $1", [source]);

/** Pastes or drops a file on the text area. */
async function bring(how: "paste" | "drop", { name, mimeType, buffer }) {
  await field(page, "Text").evaluate(
    (area, [how, name, type, bytes]) => {
      const data = new DataTransfer();
      data.items.add(new File([new Uint8Array(bytes)], name, { type }));
      const init = { bubbles: true, cancelable: true, clipboardData: data, dataTransfer: data };
      area.dispatchEvent(how === "paste" ? new ClipboardEvent(how, init) : new DragEvent(how, init));
    },
    [how, name, mimeType, [...buffer]],
  );
}

test("it counts characters, previews Markdown and publishes on Ctrl+Enter", async () => {
  const text = "**Bold** <b>typed</b> 🥾";
  await field(page, "Text").fill(text);
  await see(page.getByTitle("Characters left")).toHaveText(String(limits.noteLength - 23));
  await button(page, "Preview").click();
  const preview = page.getByRole("region", { name: "Preview" });
  await see(preview.locator("strong")).toHaveText("Bold");
  await see(preview).toHaveText("Bold <b>typed</b> 🥾");
  await button(page, "Preview").click();
  await field(page, "Text").press("Control+Enter");
  await see(post(page, "Bold <b>typed</b>")).toBeVisible();
  await see(field(page, "Text")).toHaveValue("");
  await open(page, "/");
  await see(field(page, "Text")).toHaveValue("");
});

test("pasted and dropped pictures are attached, and the whole draft survives a reload", async () => {
  await field(page, "Text").fill("Two pictures");
  await button(page, "Add a warning").click();
  await field(page, "Content warning").fill("Teal");
  await field(page, "Visibility").selectOption("unlisted");
  await bring("paste", await picture());
  await field(page, "Description of the image").fill("Pasted");
  await bring("drop", await picture());
  await field(page, "Description of the image").nth(1).fill("Dropped");

  await open(page, "/");
  await see(field(page, "Text")).toHaveValue("Two pictures");
  await submit(button(page, "Publish"));
  expect(await stored("Two pictures")).toMatchObject([
    { warning: "Teal", visibility: "unlisted", attachments: [{ alt: "Pasted" }, { alt: "Dropped" }] },
  ]);
  await see(post(page, "Teal").getByAltText("Dropped")).toBeHidden();
  await post(page, "Teal").locator("summary").click();
  await see(post(page, "Teal").getByAltText("Dropped")).toBeVisible();
});

test("a file that is no picture, and a fifth one, are refused in words", async () => {
  await bring("drop", { name: "notes.png", mimeType: "image/png", buffer: Buffer.from("just text") });
  await see(formError(page)).toContainText("notes.png: ");
  await field(page, "Attach").setInputFiles(Array(5).fill(await picture()));
  await see(formError(page)).toContainText("room for 4");
  await see(field(page, "Description of the image")).toHaveCount(4);
});

test("a refused post keeps its text", async () => {
  const long = "x".repeat(limits.noteLength + 1);
  await publish(page, long);
  await see(formError(page)).toContainText("Give it a title");
  await see(field(page, "Text")).toHaveValue(long);
});

test("when the answer is lost the draft stays, and sending it again posts once", async () => {
  await page.route(`${site.origin}/`, async (route) => {
    await route.fetch();
    await route.abort();
  });
  await field(page, "Text").fill("Sent twice");
  await button(page, "Publish").click();
  await see(formError(page)).toContainText("did not go through");
  await see(field(page, "Text")).toHaveValue("Sent twice");
  expect(await stored("Sent twice")).toHaveLength(1);

  await page.unrouteAll();
  await open(page, "/");
  await see(field(page, "Text")).toHaveValue("Sent twice");
  await submit(button(page, "Publish"));
  expect(await stored("Sent twice")).toHaveLength(1);
});

test("a double submit posts once, and the same words can be posted again later", async () => {
  for (const count of [1, 2]) {
    await field(page, "Text").fill("Good morning");
    await field(page, "Text").evaluate(({ form }) => [form.requestSubmit(), form.requestSubmit()]);
    await see(field(page, "Text")).toHaveValue("");
    expect(await stored("Good morning")).toHaveLength(count);
  }
});

test("an article is written with a cover and tags, edited, pinned and deleted", async () => {
  await open(page, "/compose?type=Article");
  await field(page, "Title").fill("On walking");
  await field(page, "Tags").fill("#Hills, 散歩");
  await field(page, "Cover image").setInputFiles(await picture());
  await field(page, "Description of the image").fill("A cover");
  await publish(page, "First version");
  await see(page.getByRole("heading", { level: 1 })).toHaveText("On walking");
  const address = page.url();
  // The layout and this page came in two requests, so ids that the server counted could clash.
  expect(await page.locator('[id^="_S_"]').count()).toBe(0);

  await button(page, "More about this post").click();
  await page.getByRole("link", { name: "Edit", exact: true }).click();
  await field(page, "Text").fill("Second version");
  await button(page, "Save").click();
  await see(post(page, "Second version")).toContainText(/Edited.*#hills#散歩/s);
  await see(page.getByAltText("A cover")).toBeVisible();

  await button(page, "More about this post").click();
  await submit(button(page, "Pin to profile"));
  await page.goto("/@alice");
  await see(page.locator("article").first()).toContainText(/Pinned.*On walking/);
  await page.goto(`/tags/${encodeURIComponent("散歩")}`);
  await see(post(page, "On walking")).toBeVisible();

  await open(page, address);
  await button(page, "More about this post").click();
  await button(page, "Delete").click();
  await see(page).toHaveURL("/@alice");
  expect((await fetch(address)).status).toBe(404);
});

test("a session that has ended publishes nothing and loses nothing", async () => {
  const cookies = await page.context().cookies();
  await page.context().clearCookies();
  await publish(page, "Too late");
  await see(formError(page)).toContainText("signed out");
  await see(field(page, "Text")).toHaveValue("Too late");
  expect(await stored("Too late")).toHaveLength(0);
  await page.context().addCookies(cookies);
});

test("without JavaScript one can sign in and publish, and a refusal keeps the text", async () => {
  const plain = await visit(browser, site, { javaScriptEnabled: false });
  await enter(plain, "/login", "alice");
  await plain.getByRole("link", { name: "Question", exact: true }).click();
  await field(plain, "Text").fill("No script?");
  await field(plain, "Option 1").fill("None");
  await field(plain, "Option 2").fill("None");
  await button(plain, "Publish").click();
  await see(formError(plain)).toContainText("must all differ");
  await see(field(plain, "Text")).toHaveValue("No script?");
  await field(plain, "Option 2").fill("Some");
  await button(plain, "Publish").click();
  await see(post(plain, "No script?")).toContainText(/None.*Some/);
});
