import { createHmac } from "node:crypto";
import AxeBuilder from "@axe-core/playwright";
import type { Browser, Page } from "@playwright/test";
import sharp from "sharp";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchBrowser } from "../support/browser";
import { type Site, startSite } from "../support/site";
import { button, enter, field, formError, open, PASSWORD, picture, see, submit, visit } from "./support";

const RECOVERY_TOKEN = "set in the host's dashboard";
const NEXT = "/settings/blocks?from=an%20app";

let site: Site, browser: Browser, alice: Page, other: Page;

beforeAll(async () => {
  // On localhost, since a passkey cannot belong to an IP address.
  [site, browser] = await Promise.all([
    startSite({ env: { WEB_ORIGIN: "", RECOVERY_TOKEN } }),
    launchBrowser(),
  ]);
  [alice, other] = await Promise.all([visit(browser, site), visit(browser, site)]);
});
afterAll(() => Promise.all([browser?.close(), site?.stop()]));

const section = (page: Page, title: string) =>
  page.locator("section", { has: page.getByRole("heading", { name: title, exact: true }) });

const violations = async (page: Page) =>
  (
    await new AxeBuilder({ page })
      .setLegacyMode()
      .options({ resultTypes: ["violations"] })
      .analyze()
  ).violations;

/** Asked with the browser's cookies, which is cheaper than drawing a page. */
const isSignedIn = async (page: Page) => (await page.request.get("/settings", { maxRedirects: 0 })).ok();

async function toLogin(page: Page) {
  await page.context().clearCookies();
  await open(page, `/login?next=${encodeURIComponent(NEXT)}`);
}

async function givePassword(page: Page, password = PASSWORD) {
  await field(page, "Username").fill("alice");
  await field(page, "Password").fill(password);
  await button(page, "Sign in").click();
}

async function giveCode(page: Page, code: string) {
  await field(page, "Code").fill(code);
  await button(page, "Sign in").click();
}

/** `next` is loaded as a document of its own, with its own security policy. */
async function arrives(page: Page) {
  await see(page).toHaveURL(NEXT);
  expect(await page.evaluate(() => performance.getEntriesByType("navigation")[0].name)).toBe(
    site.origin + NEXT,
  );
}

/** RFC 6238, as an authenticator app reads it, for the next half minute: it lasts longest. */
function codeFor(uri: string) {
  const bits = [...new URL(uri).searchParams.get("secret")]
    .map((letter) => "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567".indexOf(letter).toString(2).padStart(5, "0"))
    .join("");
  const key = Buffer.from(bits.match(/.{8}/g).map((byte) => Number.parseInt(byte, 2)));
  const step = Buffer.alloc(8);
  step.writeUInt32BE(Math.floor(Date.now() / 30_000) + 1, 4);
  const mac = createHmac("sha1", key).update(step).digest();
  return String((mac.readUInt32BE(mac[19] & 15) & 0x7fffffff) % 1e6).padStart(6, "0");
}

async function turnOnCodes(whileShown = async () => {}) {
  const codes = section(alice, "One-time codes");
  await field(codes, "Current password").fill(PASSWORD);
  await button(codes, "Set up codes").click();
  const uri = await codes.getByRole("link").getAttribute("href");
  const [firstRecoveryCode] = (await codes.locator("pre").innerText()).split("\n");
  await whileShown();
  await field(codes, "Code from the app").fill(codeFor(uri));
  await button(codes, "Turn on").click();
  await see(codes).toContainText("Recovery codes left: 10.");
  return { codes, uri, firstRecoveryCode };
}

test("set-up shows the handle and what becomes permanent, before it creates the owner", async () => {
  await open(alice, site.setupLink);
  await field(alice, "Username").fill("Alice");
  await see(alice.getByText(`Your handle will be @alice@${site.host}.`)).toBeVisible();
  await see(alice.getByText("domain becomes permanent")).toBeVisible();
  await field(alice, "Password").fill(PASSWORD);
  await button(alice, "Create account").click();
  await button(alice, "Your account").waitFor();
});

test("a page load renews both the session and its cookie", async () => {
  const daysLeft = (seconds: number) => Math.round((seconds - Date.now() / 1000) / 86_400);
  const [cookie] = await alice.context().cookies();
  await alice.context().addCookies([{ ...cookie, expires: Date.now() / 1000 + 86_400 }]);
  await site.sql("update sessions set expires_at = now() + interval '1 day'");
  await alice.goto("/");
  const [{ expires_at }] = await site.sql("select expires_at from sessions");
  const [renewed, ...others] = await alice.context().cookies();
  expect([daysLeft(expires_at / 1000), daysLeft(renewed.expires)]).toEqual([30, 30]);
  expect([renewed, ...others]).toEqual([{ ...cookie, expires: renewed.expires }]);
});

test("the owner names and colours the site, which a phone can then install", async () => {
  const name = "Tide <pool> & co";
  // Seen before, so that a page kept for visitors would show.
  await other.request.get("/@alice");
  await open(alice, "/admin/site");
  await field(alice, "Choose icon").setInputFiles(await picture());
  await alice.getByAltText("Your icon").waitFor();
  await field(alice, "Name").fill(name);
  await field(alice, "Description").fill("Notes from the shore");
  await field(alice, "Accent colour").fill("#ffff00");
  await submit(button(alice, "Save site"));
  await see(button(alice, "Use the default colour")).toBeVisible();
  expect(await violations(alice)).toEqual([]);

  await other.goto("/@alice");
  await see(other).toHaveTitle(new RegExp(` · ${name}$`));
  await see(other.locator("meta[property='og:site_name']")).toHaveAttribute("content", name);
  await see(other.getByRole("link", { name }).locator("img")).toHaveJSProperty("naturalWidth", 96);
  await see(other.getByRole("contentinfo")).toContainText("Notes from the shore");
  await other.goto("/login");
  for (const [colorScheme, colour] of [
    ["dark", "rgb(255, 255, 0)"],
    ["light", /^rgb\((1\d\d), \1, 0\)$/],
  ] as const) {
    await other.emulateMedia({ colorScheme });
    await see(other.getByRole("link", { name: "Locked out?" })).toHaveCSS("color", colour);
    expect(await violations(other)).toEqual([]);
  }

  const { errors, data } = await (await other.context().newCDPSession(other)).send("Page.getAppManifest");
  const manifest = JSON.parse(data);
  expect([errors, manifest]).toMatchObject([[], { name, display: "standalone", start_url: "/" }]);
  const apple = {
    src: await other.locator("link[rel=apple-touch-icon]").getAttribute("href"),
    sizes: "180x180",
  };
  for (const { src, sizes } of [...manifest.icons, apple]) {
    const icon = sharp(await (await other.request.get(src)).body());
    const { data, info } = await icon.raw().toBuffer({ resolveWithObject: true });
    const middle = ((info.height + 1) * info.width * info.channels) / 2;
    expect([`${info.width}x${info.height}`, ...data.subarray(middle, middle + 3)]).toEqual([
      sizes,
      0,
      128,
      128,
    ]);
  }
});

test("privacy choices are saved, and keep search engines away", async () => {
  await open(alice, "/settings");
  await alice.getByLabel("Let search engines").uncheck();
  await alice.getByLabel("Collections").check();
  await field(alice, "Only me").check();
  await submit(button(alice, "Save privacy"));
  expect(
    await site.sql("select discoverable, indexable, featurable, quote_policy from actors where is_owner"),
  ).toEqual([{ discoverable: true, indexable: false, featurable: true, quote_policy: "nobody" }]);
  expect(await (await other.request.get("/@alice")).text()).toContain(
    '<meta name="robots" content="noindex"',
  );
});

test("one page makes a token, and revokes a token, an app and a session", async () => {
  await toLogin(other);
  await givePassword(other);
  await arrives(other);
  await site.sql(`insert into api_tokens (hash, actor_id, name, scopes, app_id)
    select encode(sha256('of an app'), 'hex'), id, 'A phone app', '{read}', id from actors where is_owner`);
  await open(alice, "/settings/access");
  await field(alice, "Token name").fill("Backups");
  await button(alice, "Create token").click();
  const token = await section(alice, "Tokens").getByRole("status").innerText();
  await see(section(alice, "Tokens").getByRole("listitem")).toContainText("BackupsFull access");
  await see(section(alice, "Apps").getByRole("listitem")).toContainText("A phone app");
  expect(await site.tokenOwner(token)).toBe("alice");
  expect(await violations(alice)).toEqual([]);

  for (const title of ["Tokens", "Apps", "Sessions"]) {
    await button(section(alice, title), "Revoke").click();
    await see(button(section(alice, title), "Revoke")).toHaveCount(0);
  }
  expect(await site.tokenOwner(token)).toBeUndefined();
  expect([await isSignedIn(other), await isSignedIn(alice)]).toEqual([false, true]);
  expect(await site.sql("select from api_tokens")).toEqual([]);
});

test("changing the password needs the old one, and signs the other sessions out", async () => {
  await enter(other, "/login", "alice");
  await open(alice, "/settings/security");
  const form = section(alice, "Password");
  const change = async (from: string, to: string) => {
    await field(form, "Current password").fill(from);
    await field(form, "New password").fill(to);
    await button(form, "Change password").click();
  };
  await change("a wrong guess", "a new password");
  await see(formError(alice)).toHaveText("The password is wrong.");
  await change(PASSWORD, "a new password");
  await see(form.getByRole("status")).toContainText("Changed.");
  expect([await isSignedIn(other), await isSignedIn(alice)]).toEqual([false, true]);
  await change("a new password", PASSWORD);
  await see(field(form, "New password")).toHaveValue("");
});

test("one-time codes are turned off by the password", async () => {
  const { codes } = await turnOnCodes(async () => expect(await violations(alice)).toEqual([]));
  await field(codes, "Current password").fill(PASSWORD);
  await button(codes, "Turn off").click();
  await see(button(codes, "Set up codes")).toBeVisible();
});

test("with one-time codes on, sign-in takes each code once, with or without JavaScript", async () => {
  const { codes, uri, firstRecoveryCode } = await turnOnCodes();
  expect(decodeURIComponent(uri)).toContain("otpauth://totp/Tide <pool> & co:@alice@localhost");
  await field(codes, "Current password").fill(PASSWORD);
  await button(codes, "New recovery codes").click();
  const recovery = (await codes.getByRole("status").innerText()).split("\n").slice(1);

  await toLogin(other);
  await givePassword(other);
  await giveCode(other, firstRecoveryCode);
  await see(formError(other)).toContainText("neither a 6-digit code");
  expect(await isSignedIn(other)).toBe(false);
  const code = codeFor(uri);
  await giveCode(other, code);
  await arrives(other);

  const plain = await visit(browser, site, { javaScriptEnabled: false });
  const signInWith = async (typed: string) => {
    await plain.context().clearCookies();
    await plain.goto(`/login?next=${encodeURIComponent(NEXT)}`);
    await givePassword(plain);
    await giveCode(plain, typed);
  };
  await signInWith(code);
  await see(formError(plain)).toContainText("That code was used.");
  expect(await isSignedIn(plain)).toBe(false);
  await signInWith(recovery[0].toUpperCase());
  await see(plain).toHaveURL(NEXT);
  await signInWith(recovery[0]);
  await see(formError(plain)).toContainText("unused recovery code");
  await plain.close();
});

test("Chromium signs in with a virtual passkey, unless the account is suspended", async () => {
  const devtools = await alice.context().newCDPSession(alice);
  await devtools.send("WebAuthn.enable");
  const { authenticatorId } = await devtools.send("WebAuthn.addVirtualAuthenticator", {
    options: {
      protocol: "ctap2",
      transport: "internal",
      hasResidentKey: true,
      hasUserVerification: true,
      isUserVerified: true,
    },
  });
  const passkeys = section(alice, "Passkeys");
  await field(passkeys, "Current password").fill("a wrong guess");
  await button(passkeys, "Add a passkey").click();
  await see(formError(alice)).toHaveText("The password is wrong.");
  await field(passkeys, "Current password").fill(PASSWORD);
  await button(passkeys, "Add a passkey").click();
  await see(passkeys.getByRole("listitem")).toHaveCount(1);
  const { credentials } = await devtools.send("WebAuthn.getCredentials", { authenticatorId });
  expect(credentials).toMatchObject([{ isResidentCredential: true, userName: `@alice@${site.host}` }]);

  await toLogin(alice);
  await site.sql("update actors set suspended_at = now() where is_owner");
  await button(alice, "Use a passkey").click();
  await see(formError(alice)).toHaveText("This account is suspended.");
  await site.sql("update actors set suspended_at = null");
  expect(await isSignedIn(alice)).toBe(false);
  await button(alice, "Use a passkey").click();
  await arrives(alice);
});

test("the command line rescues an account that has lost its codes, and leaves no other way in", async () => {
  await site.cli(["password", "reset", "alice"], "from the command line");
  expect(await isSignedIn(alice)).toBe(false);
  await toLogin(alice);
  await button(alice, "Use a passkey").click();
  await see(formError(alice)).toContainText("does not know that passkey");
  await givePassword(alice, "from the command line");
  await arrives(alice);
});

test("a member gets back in by the owner's link, and the owner by the host's setting", async () => {
  await site.createAccount("bob");
  await open(alice, "/admin/accounts");
  await button(alice, "Create reset link").click();
  await other.goto(await alice.getByRole("status").innerText());
  await see(other.getByText(`For @bob@${site.host}.`)).toBeVisible();
  await field(other, "New password").fill("chosen by bob");
  await button(other, "Set password").click();
  await see(other).toHaveURL("/settings/access");
  expect((await other.request.get("/admin/site")).status()).toBe(404);

  await other.context().clearCookies();
  await other.goto("/reset");
  await field(other, "Recovery token").fill(RECOVERY_TOKEN);
  await field(other, "New password").fill("chosen by alice");
  await button(other, "Set password").click();
  await see(other).toHaveURL("/settings/access");
  expect([(await other.request.get("/admin/site")).status(), await isSignedIn(alice)]).toEqual([200, false]);
});
