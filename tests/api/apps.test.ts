import { spawn } from "node:child_process";
import { hash } from "node:crypto";
import { once } from "node:events";
import { join } from "node:path";
import AxeBuilder from "@axe-core/playwright";
import type { Browser, Page } from "@playwright/test";
import { createOAuthAPIClient, createRestAPIClient } from "masto";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { button, field, see, visit } from "../browser/support";
import { picture } from "../content/files";
import { serve } from "../content/server";
import { useScene } from "../core/scene";
import { launchBrowser } from "../support/browser";
import { tempDir } from "../support/database";
import { findProgram } from "../support/programs";

const scene = useScene();
const appHome = await serve((_request, response) => response.end("Back in the app"));
let browser: Browser;
let page: Page;
let bob: { username: string; password: string; token: string };

beforeAll(async () => {
  [browser, bob] = await Promise.all([launchBrowser(), scene.site.createAccount("bob")]);
  await scene.publish("Welcome, @bob");
});
afterAll(() => browser.close());

/** Opens an app's link in a browser where nobody is signed in, and signs in as bob. */
async function reachConsent(url: string, options = {}) {
  page = await visit(browser, scene.site, options);
  await page.goto(url);
  await field(page, "Username").fill(bob.username);
  await field(page, "Password").fill(bob.password);
  await button(page, "Sign in").click();
  await button(page, "Allow").waitFor();
}

async function register(redirectUris: string) {
  const scopes = "read write follow push";
  const app = await createRestAPIClient({ url: scene.site.origin }).v1.apps.create({
    clientName: "<Sample> app",
    redirectUris,
    scopes,
  });
  const link = (more = {}) =>
    `/oauth/authorize?${new URLSearchParams({ client_id: app.clientId, redirect_uri: redirectUris, response_type: "code", scope: scopes, ...more })}`;
  return { ...app, link };
}

const violations = async () => (await new AxeBuilder({ page }).analyze()).violations.map(({ id }) => id);

test("toot signs in with a copied code, posts a picture, and reads", async ({ skip }) => {
  skip(!findProgram("toot") && !process.env.CI, "toot is not installed");
  const home = tempDir();
  function toot(...args: string[]) {
    const child = spawn(findProgram("toot"), [...args, "--no-color"], {
      env: { PATH: process.env.PATH, HOME: home, LANG: "C.UTF-8", PYTHONUNBUFFERED: "1" },
    });
    onTestFinished(() => void child.kill());
    let output = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
    const done = once(child, "close").then(([code]) => {
      expect(code, output).toBe(0);
      return output;
    });
    return { stdin: child.stdin, printed: () => output, done };
  }

  const login = toot("login", "--instance", scene.site.host, "--disable-https");
  await expect.poll(login.printed).toContain("default browser?");
  await reachConsent(login.printed().match(/http\S+authorize\S+/)[0]);
  await button(page, "Allow").click();
  login.stdin.end(`n\n${await page.locator("code").textContent()}\n`);
  expect(await violations()).toEqual([]);
  await login.done;

  await picture().toFile(join(home, "teal.png"));
  await toot("post", "From the terminal", "--media", join(home, "teal.png"), "--description", "Teal").done;
  expect(await toot("timeline", "--once").done).toMatch(/From the terminal[\s\S]*\/media\//);
  expect(await toot("notifications").done).toMatch(/mentioned you[\s\S]*Welcome/);
});

test("masto signs in with PKCE, without JavaScript in the browser, posts a picture, and reads", async () => {
  const { origin: url } = scene.site;
  const [app, codeVerifier] = [await register(`${appHome}/back`), "verifier".repeat(6)];
  const discovery = await (await fetch(`${url}/.well-known/oauth-authorization-server`)).json();
  expect(discovery).toMatchObject({
    authorization_endpoint: `${url}/oauth/authorize`,
    code_challenge_methods_supported: ["S256"],
  });
  const pkce = {
    code_challenge: hash("sha256", codeVerifier, "base64url"),
    code_challenge_method: "S256",
    state: "a b",
  };
  await reachConsent(app.link(pkce), { javaScriptEnabled: false });
  await see(page.getByRole("main")).toContainText(
    new RegExp(`<Sample> app.*@bob@.*Read all.*${appHome}/back`),
  );
  await button(page, "Allow").click();
  await page.waitForURL(`${appHome}/**`);
  const { code, state } = Object.fromEntries(new URL(page.url()).searchParams);

  const oauth = createOAuthAPIClient({ url });
  const client = { clientId: app.clientId, clientSecret: app.clientSecret };
  const token = await oauth.token.create({
    ...client,
    grantType: "authorization_code",
    redirectUri: app.redirectUri,
    code,
    codeVerifier,
  });
  expect({ ...token, state }).toMatchObject({
    tokenType: "Bearer",
    scope: "read write follow push",
    createdAt: expect.any(Number),
    state: "a b",
  });

  const masto = createRestAPIClient({ url, accessToken: token.accessToken });
  const media = await masto.v2.media.create({ file: new Blob([await picture().png().toBuffer()]) });
  const { id } = await masto.v1.statuses.create({ status: "From a library", mediaIds: [media.id] });
  expect(await masto.v1.timelines.home.list({ limit: 1 })).toMatchObject([
    { id, mediaAttachments: [{ type: "image" }] },
  ]);
  expect(await masto.v1.notifications.list()).toMatchObject([
    { type: "mention", account: { acct: "alice" } },
  ]);
  await oauth.revoke({ ...client, token: token.accessToken });
  await expect(masto.v1.accounts.verifyCredentials()).rejects.toMatchObject({ statusCode: 401 });
});

test("the consent page answers to an app's own scheme, and only from this site", async () => {
  const app = await register("sampleapp://");
  await reachConsent(app.link({ state: "s" }));
  expect(await violations()).toEqual([]);
  const action = await page.locator("form").first().getAttribute("action");
  for (const headers of [{ origin: appHome }, {}]) {
    const forged = await page.request.post(action, { form: { answer: "allow" }, headers, maxRedirects: 0 });
    expect(forged.status()).toBe(403);
  }

  // Chromium reports the request only if the page's policy lets the redirect through.
  for (const [name, answer] of [
    ["Deny", "error=access_denied"],
    ["Allow", "code=[\\w-]{43}"],
  ]) {
    const tab = await page.context().newPage();
    await tab.goto(app.link({ state: "s" }));
    const sent = tab.waitForRequest(/^sampleapp:/);
    await button(tab, name).click({ noWaitAfter: true });
    expect((await sent).url()).toMatch(new RegExp(`^sampleapp://\\?${answer}&state=s$`));
  }

  await button(page, "Use another account").click();
  await field(page, "Username").waitFor();
  await page.goto(app.link({ redirect_uri: appHome }));
  await see(page.getByRole("main")).toContainText("an address that it did not register");
});

const [text, number, flag, list] = [String, Number, Boolean, Array].map((type) => expect.any(type));
const address = expect.stringMatching(/^http:\/\//);
/** Ice Cubes reads only times that have a fraction of a second. */
const time = expect.stringMatching(/^\d{4}-\d\d-\d\dT[\d:]{8}\.\d+Z$/);
const all = (names: string, kind: unknown) =>
  Object.fromEntries(names.split(" ").map((name) => [name, kind]));

test("answers have the fields without which strict decoders fail", async () => {
  const { peer, site } = scene;
  const { token } = await site.createAccount("decoder");
  async function api(method: string, path: string, body?: object) {
    const headers = { authorization: `Bearer ${token}`, "content-type": "application/json" };
    const response = await fetch(`${site.url}/api/${path}`, { method, headers, body: JSON.stringify(body) });
    expect(response.status, path).toBe(200);
    return response.json();
  }
  const configuration = {
    statuses: all("max_characters max_media_attachments characters_reserved_per_url", number),
    media_attachments: all(
      "image_size_limit image_matrix_limit video_size_limit video_frame_rate_limit video_matrix_limit",
      number,
    ),
  };
  const [v1, v2] = [await api("GET", "v1/instance"), await api("GET", "v2/instance")];
  expect(v1).toMatchObject({
    configuration,
    email: text,
    stats: all("user_count status_count domain_count", number),
  });
  expect(v1).not.toHaveProperty("urls");
  expect(v2).toMatchObject({
    version: expect.stringMatching(/^4\.2\.0 /),
    thumbnail: { url: address },
    configuration: { ...configuration, urls: expect.any(Object), accounts: { max_featured_tags: number } },
  });
  expect(await api("POST", "v1/apps", { client_name: "App", redirect_uris: "icecubesapp://" })).toMatchObject(
    {
      ...all("id name client_id client_secret", text),
      redirect_uri: "icecubesapp://",
      website: null,
    },
  );

  const carol = peer.actor("carol");
  const video = { type: "Document", mediaType: "video/mp4", url: `${peer.origin}/film.mp4` };
  const [status] = (await api("GET", `v2/search?resolve=true&q=${carol.note({ attachment: [video] }).id}`))
    .statuses;
  expect(status).toMatchObject({
    created_at: time,
    account: { created_at: time, ...all("avatar avatar_static header header_static", address) },
    media_attachments: [{ type: "video", preview_url: address }],
  });
  expect((await fetch(status.media_attachments[0].preview_url)).headers.get("content-type")).toBe(
    "image/png",
  );
  const flags =
    "following followed_by requested blocking blocked_by muting muting_notifications domain_blocking endorsed notifying showing_reblogs";
  expect(await api("GET", `v1/accounts/relationships?id[]=${status.account.id}`)).toMatchObject([
    { ...all(flags, flag), note: "" },
  ]);
  expect(await api("POST", "v1/markers", { home: { last_read_id: status.id } })).toEqual({
    home: { last_read_id: status.id, version: 1, updated_at: time },
  });
  expect(await api("POST", "v1/lists", { title: "List" })).toMatchObject({
    id: text,
    title: "List",
    exclusive: flag,
  });
  expect(await api("GET", `v1/statuses/${status.id}/history`)).toMatchObject([
    { content: text, created_at: time, emojis: list },
  ]);

  const empty = `v1/accounts/${status.account.id}/featured_tags v1/followed_tags v1/suggestions v2/suggestions v1/trends/tags
    v1/trends/statuses v1/trends/links v1/filters v2/filters v1/announcements v1/instance/peers v1/domain_blocks v1/scheduled_statuses`;
  for (const path of empty.split(/\s+/)) expect(await api("GET", path), path).toEqual([]);
});

test("an app in a browser may call from its own origin", async () => {
  const calls = [
    "POST /api/v1/apps",
    "POST /oauth/token",
    "POST /oauth/revoke",
    "GET /.well-known/oauth-authorization-server",
    "PATCH /api/v1/accounts/update_credentials",
  ];
  page = await visit(browser, scene.site);
  await page.goto(appHome);
  const statuses = await page.evaluate(
    ({ origin, calls }) =>
      Promise.all(
        calls.map(async (call) => {
          const [method, path] = call.split(" ");
          return (await fetch(origin + path, { method, headers: { "content-type": "application/json" } }))
            .status;
        }),
      ),
    { origin: scene.site.origin, calls },
  );
  expect(statuses).toEqual([422, 401, 401, 200, 401]);
});
