// The site's door, documents and worker run in this process, as in development, and with the address guard on.
import { request } from "node:http";
import { text } from "node:stream/consumers";
import * as fc from "fast-check";
import { Parser } from "htmlparser2";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { actorUri } from "@/lib/accounts/address";
import { overrideEnv } from "@/lib/config/env";
import { hasPart } from "@/lib/config/parts";
import { getValue } from "@/lib/db/kv";
import { recordIdentity } from "@/lib/federation/identity";
import { receive } from "@/lib/federation/inbox/door";
import { remoteFollowUrl, resolveAccount } from "@/lib/federation/resolve";
import { serve } from "@/lib/federation/serve";
import { serveWebFinger } from "@/lib/federation/serve/webfinger";
import { follow } from "@/lib/follows/follow";
import { handlers } from "@/lib/handlers";
import { guardedFetch } from "@/lib/net/fetch";
import { listen } from "@/lib/peer/server";
import { postUri } from "@/lib/posts/address";
import { deletePost } from "@/lib/posts/delete";
import { editPost } from "@/lib/posts/edit";
import { publishPost } from "@/lib/posts/publish";
import { startWorker } from "@/lib/queue/worker";
import { sampleActor } from "@/tests/support/actors";
import { tempDir, useDatabase } from "@/tests/support/database";
import { rows } from "@/tests/support/federation";
import { startNeighbour } from ".";
import { mastodonHtml } from "./page/html";

const site = await listen(async (incoming) => {
  const { method, url, headers } = incoming;
  const body = method === "POST" ? await text(incoming) : undefined;
  const answer = body ? receive : url.startsWith("/.well-known/") ? serveWebFinger : serve;
  return answer(new Request(site.origin + url, { method, headers, body }));
});
// Stands for a tunnel that is down: the neighbour must not need it.
let tunnelled = 0;
const tunnel = await listen(async () => new Response(String(++tunnelled), { status: 502 }));
const DATA_DIR = tempDir();
useDatabase({
  DATA_DIR,
  PORT: new URL(site.origin).port,
  LISTEN_HOST: "127.0.0.1",
  WEB_ORIGIN: tunnel.origin,
});

let neighbour = { origin: "", close: async () => {} };
let worker = { stop: async () => {} };
let alice = { username: "" };
beforeAll(async () => {
  vi.stubEnv("NODE_ENV", "development");
  [neighbour, worker, alice] = [await startNeighbour(), startWorker(handlers), await sampleActor()];
});
afterAll(async () => {
  await worker.stop();
  await Promise.all([neighbour, site, tunnel].map((server) => server.close()));
});

const page = async () => (await fetch(neighbour.origin)).text();
const shows = (words: string) => expect.poll(page).toContain(words);
const submit = (path: string, fields, headers = { origin: neighbour.origin }) =>
  fetch(neighbour.origin + path, {
    method: "POST",
    headers,
    body: new URLSearchParams(fields),
    redirect: "manual",
  });
const press = async (path: string, fields) => expect((await submit(path, fields)).status).toBe(303);
const errorOf = async (response: Response) => /role="alert"[^>]*>([^<]*)/.exec(await response.text())?.[1];
const value = (query: string, values?: unknown[]) =>
  expect.poll(async () => Object.values((await rows(query, values))[0] ?? {})[0]);

/** Publishes on the site, and waits until the neighbour shows it. */
async function arrived(draft) {
  const post = await publishPost(alice, draft);
  await shows(`href="${postUri(post)}"`);
  return { id: post.id, post: postUri(post) };
}

test("follows a local account, and shows its posts, edits and deletions with their trace", async () => {
  await shows(`@${alice.username}@`);
  expect(await (await fetch(`${neighbour.origin}/live.js`)).text()).toContain("data-live");
  await press("/find", { address: alice.username });
  await shows("The neighbour follows");
  const trace = hasPart("dashboard") ? `${site.origin}/__debug__/traces/` : "trace ";
  expect((await page()).replaceAll("<!-- -->", "")).toMatch(new RegExp(`${trace}[\\da-f]{32}`));
  const { id, post } = await arrived({ source: "**First** words" });
  await shows("<strong>First</strong> words");
  await editPost(alice, id, { source: "*Second* words" });
  await shows("<em>Second</em> words");
  await deletePost(alice, id);
  await expect.poll(page).not.toContain(`href="${post}"`);

  const article = await arrived({ title: "A title", source: "**Unseen**" });
  expect(await page()).toContain(`<p class="heading">A title</p>`);
  expect(await page()).toContain(`rel="nofollow noopener">${article.post}</a>`);
  expect(await page()).not.toContain("<strong>Unseen");
});

test("likes, boosts, votes and replies, and takes reactions back", async () => {
  const poll = { options: ["Tea", "Coffee", "Water"], multiple: true, seconds: 3600 };
  const { id, post } = await arrived({ source: "Which?", poll });
  const reactions = `select (select count(*) from likes where post_id = $1) || ' ' ||
    (select count(*) from posts where boost_of_id = $1)`;
  for (const expected of ["1 1", "0 0"]) {
    await press("/like", { post });
    await press("/boost", { post });
    await value(reactions, [id]).toBe(expected);
  }
  await press("/vote", [
    ["post", post],
    ["choice", "Tea"],
    ["choice", "Water"],
  ]);
  await value("select poll->'options' from posts where id = $1", [id]).toMatchObject([
    { votes: 1 },
    { votes: 0 },
    { votes: 1 },
  ]);
  await press("/publish", { reply: post, text: `@${alice.username} 1 < 2 #sums`, visibility: "direct" });
  await value("select to_json(posts) from posts where reply_to_id = $1", [id]).toMatchObject({
    visibility: "direct",
    html: expect.stringContaining("1 &lt; 2"),
    tags: ["sums"],
  });
  const [{ uri }] = await rows("select uri from posts where reply_to_id = $1", [id]);
  expect((await fetch(uri)).status).toBe(403);
});

test("is followed, and then its posts and deletions reach the site", async () => {
  expect(await (await submit("/publish", { text: "Into the void" })).text()).toContain("sent to nobody");
  const handle = `@neighbour@${new URL(neighbour.origin).host}`;
  const account = await resolveAccount(alice, handle);
  await follow(alice, account);
  await value("select accepted from follows where followee_id = $1", [account.id]).toBe(true);
  await press("/publish", { text: "Good morning" });
  const stored = "select uri from posts where html like '%Good morning%'";
  await value(stored).toBeDefined();
  await press("/delete", { post: (await rows(stored))[0].uri });
  await value(stored).toBeUndefined();
  const interact = await fetch(await remoteFollowUrl(handle, actorUri(alice)));
  expect(await interact.text()).toContain(`value="${actorUri(alice)}"`);
});

test("sends JSON as it was written, and keeps what was typed after an error", async () => {
  const json = JSON.stringify({
    type: "Create",
    object: { type: "Article", name: "By hand", to: [actorUri(alice)] },
  });
  expect(await errorOf(await submit("/json", { json, signature: "none" }))).toContain("not signed");
  await press("/json", { json, signature: "rfc9421" });
  await value("select type from posts where title = 'By hand'").toBe("Article");
  const broken = await submit("/json", { json: "{ oops" });
  expect(await broken.clone().text()).toContain("{ oops</textarea>");
  expect(await errorOf(broken)).toMatch(/^That is not JSON: .*position 2/);
  expect(await errorOf(await submit("/json", { json: "[]" }))).toContain("not a JSON object");
  expect(await errorOf(await submit("/find", { address: "nobody" }))).toContain("answered 404");
  expect(await errorOf(await submit("/find", { address: neighbour.origin }))).toContain("only to this site");
  const odd = { type: { a: 1 }, name: [], url: 5, tag: "x", attachment: [null, 1], oneOf: 7, inReplyTo: {} };
  for (const type of ["Question", "Page", odd.type])
    await submit("/json", { json: JSON.stringify({ type: "Create", object: { ...odd, type } }) });
  expect((await fetch(neighbour.origin)).status).toBe(200);
});

test("fails when told to, and the site tries again", async () => {
  await press("/fail", { how: "down", times: "1" });
  await arrived({ source: "Worth a second try" });
  expect((await page()).match(/Failed on purpose: 503/g)).toHaveLength(1);
});

test("another web page can neither send its forms nor read it", async () => {
  for (const headers of [{}, { origin: "null" }, { origin: site.origin }])
    expect((await submit("/fail", { how: "down" }, headers)).status).toBe(403);
  expect((await submit("/inbox", {}, { origin: site.origin })).status).toBe(403);
  expect(await page()).not.toContain("Stop failing");
  expect((await fetch(neighbour.origin)).headers.get("content-security-policy")).toContain(
    "frame-ancestors 'none'",
  );
  const rebound = await new Promise((resolve) =>
    request(neighbour.origin, { headers: { host: "rebound.example" } }, resolve).end(),
  );
  expect(rebound.resume().statusCode).toBe(421);
});

test("keeps its address, key and follows over a restart, beside a second copy", async () => {
  const keyAt = async (origin: string) => (await (await fetch(`${origin}/users/neighbour`)).json()).publicKey;
  const key = await keyAt(neighbour.origin);
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  expect(await startNeighbour()).toBeUndefined();
  expect(warn).toHaveBeenCalledWith(expect.stringMatching(/did not start.*EADDRINUSE/));
  overrideEnv({ DATA_DIR: tempDir() });
  const second = await startNeighbour();
  expect((await keyAt(second.origin)).publicKeyPem).not.toBe(key.publicKeyPem);
  await Promise.all([second.close(), neighbour.close()]);
  overrideEnv({ DATA_DIR });
  neighbour = await startNeighbour();
  await expect.poll(() => keyAt(neighbour.origin)).toEqual(key);
  await arrived({ source: "Still there" });
});

test("keeps its follows when the site's origin changes", async () => {
  await neighbour.close();
  overrideEnv({ WEB_ORIGIN: site.origin });
  neighbour = await startNeighbour();
  await shows(`@${alice.username}@${new URL(site.origin).host}</a> <small class="marks">Followed`);
  overrideEnv({ WEB_ORIGIN: tunnel.origin });
});

test("opens the guard for its own origin alone, and not at all in production", async () => {
  const { port } = new URL(neighbour.origin);
  expect((await guardedFetch(neighbour.origin)).status).toBe(200);
  for (const url of [tunnel.origin, `http://localhost:${port}`, `https://127.0.0.1:${port}`])
    await expect(guardedFetch(url)).rejects.toThrow("is a private address");
  vi.stubEnv("NODE_ENV", "production");
  await expect(guardedFetch(neighbour.origin)).rejects.toThrow("is a private address");
  expect(await startNeighbour()).toBeUndefined();
});

test("none of this used the tunnel or fixed the site's domain, as a real peer does", async () => {
  await recordIdentity([`${neighbour.origin}/inbox`]);
  expect([tunnelled, await getValue(["site", "identity"])]).toEqual([0, undefined]);
  await recordIdentity([`${neighbour.origin}/inbox`, "https://social.example/inbox"]);
  expect(await getValue(["site", "identity"])).toMatchObject({ origin: tunnel.origin });
});

test("keeps of HTML what Mastodon keeps, and never a script", () => {
  const shown = (content: string) => mastodonHtml({ type: "Note", content });
  expect(shown('<h3>A</h3><img src="x"><table><tr><td>B</td></tr></table><a href="/c">C</a>')).toBe(
    '<p class="heading">A</p>B<span>C</span>',
  );
  const piece = fc.constantFrom(
    "<script>",
    "<a href=",
    '"javascript:x"',
    '"https://a"',
    " onclick=x",
    ">",
    "<svg",
    "</a>",
    "<p",
  );
  const onopentag = (name: string, { href = "https:", onclick }) =>
    expect([name, href, onclick]).toEqual([
      expect.stringMatching(/^(a|p|span)$/),
      expect.stringMatching(/^https:/),
      undefined,
    ]);
  fc.assert(
    fc.property(fc.array(piece), (pieces) => new Parser({ onopentag }).end(shown(pieces.join("")))),
    { seed: 1 },
  );
});
