import sharp from "sharp";
import { afterAll, beforeAll, expect, test } from "vitest";
import { ACTIVITY_JSON, useScene } from "../core/scene";
import { type Site, startSite } from "../support/site";

// Every change is made on the first process, and read on a second.
const scene = useScene();
let second: Site;
beforeAll(async () => {
  const { DATABASE_URL, WEB_ORIGIN } = scene.site.env;
  second = await startSite({
    env: { DATABASE_URL, WEB_ORIGIN, QUEUE_MODE: "off", LOG_LEVEL: "info,waypost.http=debug" },
  });
});
afterAll(() => second.stop());

const get = (url: string, headers = {}) =>
  fetch(second.url + url.replace(scene.site.origin, ""), { headers, redirect: "manual" });
const text = async (url: string, accept = "text/html") => (await get(url, { accept })).text();
const etag = async (url: string) => (await get(url)).headers.get("etag");

/** Which of the places that can show a post hold these words. */
async function showing(words: string, post: string) {
  const pages = ["/", "/@alice", post, "/tags/walks", "/@alice/feed.xml", "/@alice/outbox?cursor="];
  const bodies = await Promise.all([...pages.map((url) => text(url)), text(post, ACTIVITY_JSON)]);
  return bodies.map((body) => body.includes(words));
}
const [EVERYWHERE, NOWHERE] = [true, false].map((shows) => Array(7).fill(shows));

test("a post, an edit, a suspension and a delete show at once", async () => {
  const earlier = await scene.publish("An earlier post #walks");
  expect(await showing("An earlier post", earlier.uri)).toEqual(EVERYWHERE);
  const { id, uri } = await scene.publish("First words #walks");
  expect(await showing("First words", uri)).toEqual(EVERYWHERE);
  await scene.user.edit(id, "Second words #walks");
  expect(await showing("Second words", uri)).toEqual(EVERYWHERE);
  await scene.site.sql("update actors set suspended_at = now() where username = 'alice'");
  expect(await showing("Second words", uri)).toEqual(NOWHERE);
  await scene.site.sql("update actors set suspended_at = null where username = 'alice'");
  expect(await showing("Second words", uri)).toEqual(EVERYWHERE);
  await scene.user.act("delete", { id });
  expect(await showing("Second words", uri)).toEqual(NOWHERE);
});

test("another server's reply and follow show at once, and go at once with its account", async () => {
  const { uri } = await scene.publish("Where to?");
  const bob = scene.peer.actor("bob");
  await bob.follow(scene.alice);
  await scene.settle();
  const pages = [uri, "/tags/walks", `/@${bob.handle}`];
  const shown = () => Promise.all(pages.map(async (url) => (await text(url)).includes("Up the hill")));
  expect(await shown()).toEqual([false, false, false]);
  const tag = [{ type: "Hashtag", name: "#walks" }];
  await bob.post(scene.inbox, { content: "Up the hill", inReplyTo: uri, tag });
  await scene.settle();
  expect(await shown()).toEqual([true, true, true]);

  expect(await text("/@alice/followers")).not.toContain("carol");
  await scene.peer.actor("carol").follow(scene.alice);
  expect(await text("/@alice/followers")).toContain("carol");

  // What a domain block does to the accounts there.
  await scene.site.sql("update actors set suspended_at = now() where uri = $1", [bob.id]);
  expect(await shown()).toEqual([false, false, false]);
});

test("a crowd with made-up queries has a page rendered once, and gets no nonce or trace", async () => {
  const { uri } = await scene.publish("For the crowd");
  await scene.settle();
  const ids = Array.from({ length: 20 }, (_, n) => `reader-${n}`);
  const answers = await Promise.all(ids.map((id) => get(`${uri}?from=${id}`, { "x-request-id": id })));
  const [page, ...others] = new Set(await Promise.all(answers.map((answer) => answer.text())));
  expect(others).toEqual([]);
  expect(page).toContain("For the crowd");
  expect(page).not.toMatch(/reader-|traceId| nonce=/);
  expect(answers.map(({ headers }) => headers.get("x-request-id"))).toEqual(ids);
  expect(/script-src[^;]*/.exec(answers[0].headers.get("content-security-policy"))[0]).toMatch(
    /^script-src 'self'( 'sha256-[\w+/=]+'){1,9}$/,
  );
  const records = (level) =>
    second.output().match(new RegExp(`"level":"${level}".*"requestId":"reader-`, "g"));
  await expect.poll(() => records("INFO")?.length).toBe(40);
  expect(records("DEBUG")).toHaveLength(1);
});

test("each kind of answer has an ETag, and a session gets no visitor's copy", async () => {
  for (const url of ["/@alice", "/@alice/feed.xml", "/@alice/og.png", "/@alice/outbox", "/sitemap.xml"]) {
    const again = async () => (await get(url, { "if-none-match": await etag(url) })).status;
    await expect.poll(again, { message: url }).toBe(304);
    expect((await get(url)).headers.get("cache-control")).toMatch(/^public, max-age=0, s-maxage=30/);
  }
  const { status, headers } = await get("/@alice", {
    cookie: "waypost.session_token=x",
    "if-none-match": await etag("/@alice"),
  });
  expect([status, headers.get("cache-control")]).toEqual([200, expect.stringContaining("no-store")]);
  expect((await get("/@nobody")).headers.get("cache-control")).toBe("private, no-store");
});

test("a signer gets a visitor's outbox only if it holds no more and no less for them", async () => {
  const [stranger, named, blocked] = ["stranger", "named", "blocked"].map((name) => scene.peer.actor(name));
  await scene.publish(`Between us, @${named.handle}`, { visibility: "direct" });
  await blocked.send(scene.inbox, { type: "Block", object: scene.alice });
  await scene.settle();
  const outbox = `${scene.alice}/outbox?cursor=`;
  const unsigned = await (await scene.get(outbox)).text();
  const [same, more, less] = await Promise.all([stranger, named, blocked].map((actor) => actor.get(outbox)));
  expect([await same.text(), same.headers.get("cache-control")]).toEqual([unsigned, "private, no-store"]);
  expect(await more.text()).toContain("Between us");
  expect(await less.text()).not.toContain("For the crowd");
  expect(await (await scene.get(outbox)).text()).not.toContain("Between us");
  await scene.site.sql("update actors set suspended_at = now() where uri = $1", [named.id]);
  expect((await named.get(outbox)).status).toBe(403);
});

test("the picture follows the site's settings, and a post with its own has none drawn", async () => {
  const before = await etag("/@alice/og.png");
  expect(await etag("/@ALICE/og.png?made=up")).toBe(before);
  const png = await sharp({ create: { width: 8, height: 8, channels: 3, background: "teal" } })
    .png()
    .toBuffer();
  await scene.site.sql("insert into site_settings (name, icon) values ('Hill Walks', $1)", [
    png.toString("base64"),
  ]);
  expect(await text("/@alice")).toContain("Hill Walks");
  const picture = sharp(await (await get("/@alice/og.png")).bytes());
  const icon = await picture
    .extract({ left: 90, top: 90, width: 1, height: 1 })
    .removeAlpha()
    .raw()
    .toBuffer();
  expect([...icon]).toEqual([0, 128, 128]);

  const { id, uri } = await scene.publish("With a picture");
  const attachments = JSON.stringify([
    { kind: "image", url: "/media/own.png", mediaType: "image/png", alt: "" },
  ]);
  await scene.site.sql("update posts set attachments = $1 where id = $2", [attachments, id]);
  const own = `${scene.site.origin}/media/own.png`;
  expect(await text(uri)).toContain(`<meta property="og:image" content="${own}"`);
  expect((await get(`${uri}/og.png`)).headers.get("location")).toBe(own);
  await scene.site.sql("update posts set sensitive = true where id = $1", [id]);
  expect(await text(uri)).toContain(`<meta property="og:image" content="${uri}/og.png"`);
});
