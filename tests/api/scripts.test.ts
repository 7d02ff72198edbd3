import { createRestAPIClient } from "masto";
import { afterAll, beforeAll, expect, test } from "vitest";
import { phonePhoto, picture } from "../content/files";
import { query } from "../support/database";
import { type Peer, startPeer } from "../support/peer";
import { type Site, startSite } from "../support/site";

type Client = ReturnType<typeof createRestAPIClient>;

let site: Site;
let peer: Peer;
let token: string;
let alice: Client;
let bob: Client;
let visitor: Client;

beforeAll(async () => {
  [site, peer] = await Promise.all([
    startSite({ env: { HANDLE_HOST: "handles.example" } }),
    startPeer({ oneKey: true }),
  ]);
  const accounts = [await site.createAccount("alice"), await site.createAccount("bob")];
  token = accounts[0].token;
  [alice, bob, visitor] = [token, accounts[1].token, undefined].map((accessToken) =>
    createRestAPIClient({ url: site.origin, accessToken }),
  );
});
afterAll(() => site.stop().then(() => peer.stop()));

const send = (method: string, path: string, body?: BodyInit, headers = {}) =>
  fetch(`${site.origin}/api/${path}`, {
    method,
    body,
    headers: { authorization: `Bearer ${token}`, ...headers },
  });
const idOf = async (acct: string) => (await visitor.v1.accounts.lookup({ acct })).id;

test("a token names its account, and the instance its handles' domain", async () => {
  expect(await alice.v1.accounts.verifyCredentials()).toMatchObject({
    acct: "alice",
    url: `${site.origin}/@alice`,
  });
  expect(await idOf("ALICE@handles.example")).toBe(await idOf("alice"));
  expect((await visitor.v2.instance.fetch()).domain).toBe("handles.example");
  expect((await (await fetch(`${site.origin}/api/v1/instance`)).json()).uri).toBe("handles.example");
  await expect(visitor.v1.timelines.home.list()).rejects.toMatchObject({ statusCode: 401 });
  expect((await send("GET", "v1/instance", undefined, { authorization: "Bearer wrong" })).status).toBe(401);
});

test("a status is published once, read, edited and deleted", async () => {
  const publish = () =>
    alice.v1.statuses.create(
      { status: "**Hi** @bob #Tag", spoilerText: "CW", language: "de" },
      { requestInit: { headers: { "Idempotency-Key": "once" } } },
    );
  const [status, again] = await Promise.all([publish(), publish()]);
  expect(again.id).toBe(status.id);
  expect(status).toMatchObject({
    spoilerText: "CW",
    language: "de",
    mentions: [{ acct: "bob" }],
    tags: [{ name: "tag" }],
  });
  expect(status.content).toContain(
    `<strong>Hi</strong> <span class="h-card" translate="no"><a href="${site.origin}/@bob"`,
  );
  expect((await visitor.v1.timelines.tag.$select("TAG").list())[0].id).toBe(status.id);

  const as = (client: Client) => client.v1.statuses.$select(status.id);
  await expect(as(bob).update({ status: "Mine" })).rejects.toMatchObject({ statusCode: 403 });
  await expect(as(bob).remove()).rejects.toMatchObject({ statusCode: 403 });
  await as(alice).update({ status: "Edited" });
  expect(await as(visitor).fetch()).toMatchObject({
    content: "<p>Edited</p>",
    spoilerText: "CW",
    editedAt: expect.any(String),
  });
  expect((await as(alice).remove()).text).toBe("Edited");
  await expect(as(alice).fetch()).rejects.toMatchObject({ statusCode: 404 });
});

test("JSON, a form and multipart make the same poll, and a title makes an article", async () => {
  const fields = new URLSearchParams(
    "status=Which?&poll[options][]=é&poll[options][]=b&poll[expires_in]=600&poll[multiple]=true&sensitive=0&in_reply_to_id=",
  );
  const multipart = new FormData();
  for (const [name, value] of fields) multipart.append(name, value);
  const polls = [
    await alice.v1.statuses.create({
      status: "Which?",
      poll: { options: ["é", "b"], expiresIn: 600, multiple: true },
    }),
  ];
  for (const body of [fields, multipart]) polls.push(await (await send("POST", "v1/statuses", body)).json());
  for (const status of polls)
    expect(status).toMatchObject({
      sensitive: false,
      poll: { multiple: true, options: [{ title: "é" }, { title: "b" }] },
    });

  const { votes } = bob.v1.polls.$select(polls[0].poll.id);
  expect(await votes.create({ choices: [0, 1] })).toMatchObject({
    votesCount: 2,
    votersCount: 1,
    ownVotes: [0, 1],
  });
  await expect(votes.create({ choices: [0] })).rejects.toThrow("already voted");

  const article = await (
    await send("POST", "v1/statuses", new URLSearchParams({ title: "Title", status: "字".repeat(100_000) }))
  ).json();
  const wire = await fetch(article.uri, { headers: { accept: "application/activity+json" } });
  expect(await wire.json()).toMatchObject({ type: "Article", name: "Title" });
});

test("media is uploaded, described, attached, and served as no active content", async () => {
  const media = await alice.v2.media.create({
    file: new Blob([await phonePhoto(picture(1200, 900))], { type: "text/html" }),
    description: "First",
  });
  expect(media).toMatchObject({
    type: "image",
    description: "First",
    meta: { original: { width: 900, height: 1200 } },
  });
  await alice.v1.media.$select(media.id).update({ description: "Second" });
  await expect(bob.v1.statuses.create({ mediaIds: [media.id] })).rejects.toMatchObject({ statusCode: 422 });
  const status = await alice.v1.statuses.create({ mediaIds: [media.id] });
  expect(status.mediaAttachments).toMatchObject([{ description: "Second" }]);
  const edit = {
    status: "Now with text",
    mediaIds: [media.id],
    mediaAttributes: [{ id: media.id, description: "Third" }],
  };
  expect((await alice.v1.statuses.$select(status.id).update(edit)).mediaAttachments).toMatchObject([
    { description: "Third" },
  ]);

  const part = await fetch(media.url, { headers: { range: "bytes=0-1" } });
  expect([part.status, Buffer.from(await part.arrayBuffer()).toString("hex")]).toEqual([206, "ffd8"]);
  expect(Object.fromEntries(part.headers)).toMatchObject({
    "content-type": "image/jpeg",
    "x-content-type-options": "nosniff",
    "content-security-policy": expect.stringContaining("sandbox"),
  });
  expect((await fetch(`${site.origin}/media/..%2Fsecrets`)).status).toBe(404);
});

test("a video above the 10 MB that middleware would buffer arrives whole", async () => {
  const video = Buffer.concat([Buffer.from("\0\0\0\x18ftypisom", "latin1")], 12_000_000);
  const { url } = await alice.v2.media.create({ file: new Blob([video]) });
  expect((await (await fetch(url)).arrayBuffer()).byteLength).toBe(video.length);
});

test("following opens private posts, and the timeline pages by its Link header", async () => {
  const posted = [];
  for (const status of "abcde")
    posted.unshift((await alice.v1.statuses.create({ status, visibility: "private" })).id);
  for (const client of [bob, visitor])
    await expect(client.v1.statuses.$select(posted[0]).fetch()).rejects.toMatchObject({ statusCode: 404 });

  const aliceId = await idOf("alice");
  expect(await bob.v1.accounts.$select(aliceId).follow()).toMatchObject({ following: true });
  expect(await alice.v1.accounts.relationships.fetch({ id: [await idOf("bob")] })).toMatchObject([
    { followedBy: true, following: false },
  ]);
  const pages = [];
  for await (const page of bob.v1.timelines.home.list({ limit: 2, sinceId: posted[4] }))
    pages.push(page.map(({ id }) => id));
  expect(pages.filter((page) => page.length > 0)).toEqual([posted.slice(0, 2), posted.slice(2, 4)]);
  expect(await bob.v1.accounts.$select(aliceId).unfollow()).toMatchObject({ following: false });
});

test("replies, favourites and boosts show in the context and in notifications", async () => {
  const { id } = await alice.v1.statuses.create({ status: "Top" });
  const reply = await bob.v1.statuses.create({ status: "Reply", inReplyToId: id });
  const status = bob.v1.statuses.$select(id);
  expect(await status.favourite()).toMatchObject({ favourited: true, favouritesCount: 1 });
  expect(await status.reblog()).toMatchObject({ account: { acct: "bob" }, reblog: { id, reblogged: true } });
  expect(await visitor.v1.statuses.$select(id).context.fetch()).toMatchObject({
    ancestors: [],
    descendants: [{ id: reply.id }],
  });
  expect((await alice.v1.notifications.list({ limit: 3 })).map(({ type }) => type)).toEqual([
    "reblog",
    "favourite",
    "mention",
  ]);
  expect(await alice.v1.notifications.list({ types: ["favourite"] })).toMatchObject([{ status: { id } }]);
  await status.unfavourite();
  expect(await status.unreblog()).toMatchObject({ favouritesCount: 0, reblogsCount: 0 });
});

test("search fetches only when a signed-in caller asks it to", async () => {
  const carol = peer.actor("carol");
  expect((await alice.v2.search.list({ q: carol.handle })).accounts).toEqual([]);
  await expect(visitor.v2.search.list({ q: carol.handle, resolve: true })).rejects.toMatchObject({
    statusCode: 401,
  });
  expect(peer.requests).toEqual([]);
  expect((await alice.v2.search.list({ q: carol.handle, resolve: true })).accounts).toMatchObject([
    { acct: `carol@${peer.host}` },
  ]);
  const note = carol.note({ content: "<p>Remote</p>" });
  expect((await alice.v2.search.list({ q: note.id, resolve: true })).statuses).toMatchObject([
    { uri: note.id },
  ]);
});

test.each([
  [422, "no text", "POST", "v1/statuses", "status=+"],
  [422, "visibility", "POST", "v1/statuses", "status=a&visibility=secret"],
  [422, "poll.expires_in", "POST", "v1/statuses", "status=a&poll[options][]=a&poll[options][]=b"],
  [422, "scheduled_at", "POST", "v1/statuses", "status=a&scheduled_at=2099-01-01"],
  [404, "no such post", "POST", "v1/statuses", "status=a&in_reply_to_id=1"],
  [413, "larger than", "POST", "v1/statuses", `status=${"a".repeat(2_200_000)}`],
  [422, "file", "POST", "v2/media", "file=a"],
  [422, "max_id", "GET", "v1/timelines/home?max_id=x", undefined],
  [404, "no such post", "GET", "v1/statuses/%00", undefined],
  [404, "no such account", "GET", "v1/accounts/lookup?acct=%00", undefined],
  [404, "not part of", "GET", "v1/streaming", undefined],
])("%i names the cause: %s", async (status, cause, method, path, form) => {
  const response = await send(method, path, form && new URLSearchParams(form));
  expect([response.status, (await response.json()).error]).toEqual([status, expect.stringContaining(cause)]);
});

test("while the database is down, the answer is 503", async () => {
  const name = new URL(site.databaseUrl).pathname.slice(1);
  const admin = (text: string) => query(new URL("/postgres", site.databaseUrl).href, text);
  await admin(`alter database ${name} allow_connections false`);
  await admin(`select pg_terminate_backend(pid, 10000) from pg_stat_activity where datname = '${name}'`);
  expect((await send("GET", "v1/accounts/verify_credentials")).status).toBe(503);
  await admin(`alter database ${name} allow_connections true`);
  expect((await send("GET", "v1/accounts/verify_credentials")).status).toBe(200);
});
