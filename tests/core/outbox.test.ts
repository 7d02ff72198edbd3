import { hash } from "node:crypto";
import { beforeAll, expect, test } from "vitest";
import { PUBLIC, startPeer } from "../support/peer";
import { shownBy } from "../support/peer-checks";
import { useScene } from "./scene";

const scene = useScene();
const sent = (type: string, uri: string) =>
  scene.peer.waitFor((activity) => activity.type === type && (activity.object.id ?? activity.object) === uri);
const posts = () => scene.peer.requests.filter(({ method }) => method === "POST");

beforeAll(async () => {
  for (const name of ["bob", "carol"]) await scene.peer.actor(name).follow(scene.alice);
});

test("a Note reaches the shared inbox once, with its tags and absolute links", async () => {
  const bob = scene.peer.actor("bob");
  const { uri } = await scene.publish(`Hello @${bob.handle} #Café`, {
    spoiler_text: "A warning",
    language: "fr",
  });
  const { object } = await sent("Create", uri);
  expect(object).toMatchObject({
    type: "Note",
    summary: "A warning",
    sensitive: true,
    to: [PUBLIC],
    contentMap: { fr: object.content },
  });
  expect(object.cc).toEqual([`${scene.alice}/followers`, bob.id]);
  expect(object.tag).toEqual([
    { type: "Mention", href: bob.id, name: `@${bob.handle}` },
    { type: "Hashtag", href: `${scene.site.origin}/tags/caf%C3%A9`, name: "#café" },
  ]);
  expect(object.content).toContain(`href="${scene.site.origin}/tags/caf%C3%A9"`);
  await scene.settle();
  const copies = scene.peer.deliveries.filter(({ activity }) => activity.object.id === uri);
  expect(copies.map(({ inbox }) => inbox)).toEqual([scene.peer.inbox]);
});

test("an Article shows its title once everywhere, with no entity in a warning", async () => {
  const { uri } = await scene.publish("Salt & <b>pepper</b>.", { title: "Fish & chips" });
  const { object } = await sent("Create", uri);
  const html = "<p>Salt &amp; &lt;b&gt;pepper&lt;/b&gt;.</p>";
  expect(object.type).toBe("Article");
  expect(shownBy.mastodon(object)).toEqual({ html: `<h2>Fish & chips</h2>\n\n${uri}` });
  expect(shownBy.gotosocial(object)).toEqual({ warning: "Fish & chips", html });
  expect(shownBy.misskey(object)).toEqual({ html: `【Fish & chips】\n${html}\n\n${uri}` });
});

test.each([{ visibility: "private" }, { spoiler_text: "Cats & dogs" }])(
  "an Article with %o is whole on Mastodon",
  async (rest) => {
    const { uri } = await scene.publish("The body.", { title: "A title", ...rest });
    expect(shownBy.mastodon((await sent("Create", uri)).object)).toEqual({
      warning: rest.spoiler_text,
      html: '<p class="p-name"><strong>A title</strong></p><p>The body.</p>',
    });
  },
);

test("what is delivered is what is served, and an inline image leaves a link", async () => {
  const src = `${scene.peer.origin}/a.png`;
  const { uri } = await scene.publish(`![A map](${src}) [![](${src})](${scene.peer.origin}/)`, {
    language: "to",
  });
  const { signature: _signature, ...delivered } = await sent("Create", uri);
  expect(await scene.peer.actor("bob").fetch(`${uri}/activity`)).toEqual(delivered);
  const { content, contentMap } = delivered.object;
  expect(contentMap).toEqual({ to: content });
  const links = content.replace(/<img[^>]*>|<\/?(span|p)\b[^>]*>| rel="[^"]*"/g, "");
  expect(links).toBe(`<a href="${src}">A map</a> <a href="${scene.peer.origin}/">${src}</a>`);
});

test("a saved profile link is served in the form that Mastodon can verify", async () => {
  const field = {
    name: "Site",
    value: "https://example.com",
    html: '<a href="https://example.com/">example.com</a>',
  };
  await scene.site.sql("update actors set fields = $1 where username = 'alice'", [JSON.stringify([field])]);
  const [{ value }] = (await scene.peer.actor("bob").fetch(scene.alice)).attachment;
  expect(value).toMatch(/^<a href="(https:\/\/example.com\/)" rel="me[^"]*">\1<\/a>$/);
});

test("an edit and a Delete reach those who only liked the post", async () => {
  const other = await startPeer();
  const { id, uri } = await scene.publish("likeable");
  await other.actor("fan").deliver(scene.inbox, "Like", uri);
  await scene.settle();
  await scene.user.edit(id, "edited");
  await other.waitFor("Update");
  await scene.user.act("delete", { id });
  await other.waitFor("Delete");
  await other.stop();
});

test("a followers-only post says who follows from that server, and only that server may read its list", async () => {
  const [{ uri }, open] = [await scene.publish("Hush", { visibility: "private" }), await scene.publish("Hi")];
  const headerOf = async (id: string) => {
    const create = await sent("Create", id);
    return scene.peer.deliveries.find(({ activity }) => activity === create).headers;
  };
  expect(await headerOf(open.uri)).not.toHaveProperty("collection-synchronization");
  const headers = await headerOf(uri);
  const [bob, carol] = ["bob", "carol"].map((name) => scene.peer.actor(name));
  const [a, b] = [bob, carol].map(({ id }) => hash("sha256", id, "buffer"));
  const [url, digest] = [
    `${scene.alice}/followers-sync`,
    Buffer.from(a.map((byte, at) => byte ^ b[at])).toString("hex"),
  ];
  expect(headers["collection-synchronization"]).toBe(
    `collectionId="${scene.alice}/followers", url="${url}", digest="${digest}"`,
  );
  expect(headers.signature).toContain("collection-synchronization");
  expect((await bob.fetch(url)).orderedItems.sort()).toEqual([bob.id, carol.id]);
  const other = await startPeer();
  expect((await other.actor("eve").fetch(url)).totalItems).toBe(0);
  expect((await scene.get(url)).status).toBe(404);
  await other.stop();
});

test("a direct post goes to the whole handle, and is refused if that names nobody", async () => {
  await scene.site.createAccount("b");
  const direct = () => scene.publish(`@bär@${scene.peer.host} psst`, { visibility: "direct" });
  await expect(direct()).rejects.toThrow(`@bär@${scene.peer.host}`);
  const bear = scene.peer.actor("bär", { id: `${scene.peer.origin}/users/1` });
  const { uri } = await direct();
  expect((await sent("Create", uri)).object.to).toEqual([bear.id]);
});

test("a direct post goes only to those it mentions", async () => {
  const other = await startPeer();
  const dana = other.actor("dana");
  const { uri } = await scene.publish(`@${dana.handle} psst`, { visibility: "direct" });
  expect((await other.waitFor("Create")).object).toMatchObject({ id: uri, to: [dana.id] });
  await scene.settle();
  expect(scene.peer.received.filter(({ object }) => object.id === uri)).toEqual([]);
  await other.stop();
});

test("edit, pin, unpin and delete each go out", async () => {
  const { id, uri } = await scene.publish("before");
  await sent("Create", uri);
  await scene.user.edit(id, "after");
  const { object } = await sent("Update", uri);
  expect(object.content).toContain("after");
  expect(Date.parse(object.updated)).toBeGreaterThan(Date.parse(object.published));
  await scene.user.act("pin", { id });
  const { target } = await sent("Add", uri);
  expect((await scene.peer.actor("bob").fetch(target)).orderedItems).toEqual([uri]);
  await scene.user.act("unpin", { id });
  await sent("Remove", uri);
  await scene.user.act("delete", { id });
  expect((await sent("Delete", uri)).object.type).toBe("Tombstone");
});

test("a Question's counts go out throttled, and a job closes it", async () => {
  const { uri } = await scene.publish("Which?", {
    poll: { options: ["a", "b", "c"], multiple: true, expires_in: 8 },
  });
  const { object: question } = await sent("Create", uri);
  expect(question).toMatchObject({
    type: "Question",
    votersCount: 0,
    anyOf: [{ name: "a", replies: { totalItems: 0 } }, {}, {}],
  });
  expect(question.closed).toBeUndefined();
  const ballot = (name: string) => ({ type: "Note", name, inReplyTo: uri });
  await scene.peer.actor("bob").deliver(scene.inbox, "Create", [ballot("a"), ballot("b")]);
  for (const name of ["a", "b", "c"])
    await scene.peer.actor("carol").deliver(scene.inbox, "Create", ballot(name));

  const { object } = await scene.peer.waitFor(({ object }) => object.id === uri && object.closed);
  expect([object.votersCount, object.anyOf.map(({ replies }) => replies.totalItems)]).toEqual([2, [2, 2, 1]]);
  expect(object.updated).toBeUndefined();
  // Four ballots fall in at most two intervals, and the end adds one Update.
  await scene.site.sql(
    "update pgboss.job set start_after = now() where data->'payload'->>'kind' = 'poll-counted'",
  );
  await scene.settle();
  expect(
    scene.peer.received.filter(({ type, object }) => type === "Update" && object.id === uri).length,
  ).toBeLessThanOrEqual(3);
});

test("likes, boosts and votes reach the author, and so does their Undo", async () => {
  const oneOf = ["x", "y"].map((name) => ({ type: "Note", name }));
  const note = await scene.peer.actor("bob").post(scene.inbox, { type: "Question", oneOf });
  const { id } = await scene.stored(note.id);
  for (const [verb, type] of [
    ["like", "Like"],
    ["boost", "Announce"],
  ]) {
    await scene.user.act(verb, { id });
    const activity = await sent(type, note.id);
    await scene.user.act(`un${verb}`, { id });
    expect((await sent("Undo", activity.id)).object).toMatchObject({ type, object: note.id });
  }
  await scene.user.act("vote", { id, choice: 1 });
  const { object } = await scene.peer.waitFor(({ object }) => object.inReplyTo === note.id);
  expect(object).toMatchObject({ name: "y", to: [note.attributedTo] });
  expect(object.content).toBeUndefined();
});

test("a failed delivery is retried, no sooner than Retry-After", async () => {
  await scene.settle();
  scene.peer.answer({ status: 500 }, { status: 429, headers: { "retry-after": "6" } });
  await sent("Create", (await scene.publish("persistent")).uri);
  const [, limited, taken] = posts().slice(-3);
  expect(taken.at - limited.at).toBeGreaterThanOrEqual(6000);
  expect(await scene.count("failing_hosts")).toBe(0);
});

test("a 410 ends the retries", async () => {
  const before = posts().length;
  scene.peer.answer({ status: 410 });
  await scene.publish("unwanted");
  await scene.settle();
  expect(posts().length).toBe(before + 1);
});

test("a host that stays dead is paused until it is heard from", async () => {
  await scene.site.sql(
    "insert into failing_hosts (host, since, last_error) values ($1, now() - interval '8 days', '')",
    [scene.peer.host],
  );
  const before = posts().length;
  await scene.publish("skipped");
  await scene.settle();
  expect(posts().length).toBe(before);
  await scene.peer.actor("bob").post(scene.inbox);
  await scene.settle();
  await sent("Create", (await scene.publish("resumed")).uri);
});

test("no job holds a private key", async () => {
  scene.peer.answer({ status: 503, headers: { "retry-after": "3600" } });
  await scene.publish("waiting");
  await expect
    .poll(() => scene.site.sql("select data from pgboss.job where state = 'retry'"))
    .toHaveLength(1);
  const [{ d }] = await scene.site.sql(
    "select rsa->>'d' as d from keys join actors on id = actor_id where username = 'alice'",
  );
  expect(JSON.stringify(await scene.site.sql("select data from pgboss.job"))).not.toContain(d);
});
