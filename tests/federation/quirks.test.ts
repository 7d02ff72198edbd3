// Odd but harmless things that other servers send, each in a small document of our own.
import * as fc from "fast-check";
import { afterAll, beforeAll, expect, test } from "vitest";
import { type Json, PUBLIC, startPeer } from "../support/peer";
import { type Local, startLocal } from "./local";

const peer = await startPeer({ oneKey: true });
const bob = peer.actor("bob");
const at = (path: string) => `${peer.origin}/${path}`;
let local: Local;
beforeAll(async () => {
  local = await startLocal();
});
afterAll(async () => {
  await local?.site.stop();
  await peer.stop();
});

async function stored(table: string, uri: string) {
  const find = async () => (await local.site.sql(`select * from ${table} where uri = $1`, [uri]))[0];
  await expect.poll(find).toBeDefined();
  return find();
}

test.each<[string, Json, Json]>([
  [
    "lone values for lists",
    { to: PUBLIC, tag: { type: "Hashtag", name: "#One" } },
    { visibility: "public", tags: ["one"] },
  ],
  ["spaces in a hashtag", { tag: [{ type: "Hashtag", name: "#Two words 2.0" }] }, { tags: ["twowords20"] }],
  ["a short name for the public", { to: [], cc: "as:Public" }, { visibility: "unlisted" }],
  ["no audience", { to: undefined, cc: undefined }, { visibility: "direct" }],
  [
    "text only in contentMap",
    { content: undefined, contentMap: { pt_br: "Olá", en: "Hi" } },
    { html: expect.stringContaining("Olá"), language: "pt-BR" },
  ],
  ["a language that is none", { contentMap: { "?": "Hi" } }, { language: null }],
  [
    "a time without a zone",
    { published: "2020-01-02T03:04:05.678901" },
    { published_at: new Date("2020-01-02T03:04:05.678Z") },
  ],
  [
    "empty and null fields",
    { summary: "", sensitive: null, inReplyTo: null, updated: null },
    { warning: null, sensitive: false, edited_at: null },
  ],
  ["a context that cannot be fetched", { "@context": [at("no-such-context")] }, { type: "Note" }],
  ["an embedded author", { attributedTo: bob.json }, { type: "Note" }],
  [
    "a person and a channel as authors",
    {
      type: "Video",
      attributedTo: [
        { type: "Group", id: at("channel") },
        { type: "Person", id: bob.id },
      ],
    },
    { type: "Link" },
  ],
  [
    "a page among other links",
    {
      type: "Audio",
      url: [
        { mimeType: "audio/ogg", href: at("a.ogg") },
        { mimeType: "text/html", href: at("track") },
      ],
    },
    { url: at("track") },
  ],
  [
    "a link post in the old form",
    { type: "Page", summary: "A title", url: at("story") },
    { title: "A title", warning: null, card: { url: at("story") } },
  ],
  [
    "an attachment that is only a path",
    { attachment: [{ type: "Document", url: "files/a.jpg" }] },
    { attachments: [] },
  ],
  [
    "a picture with no media type",
    { attachment: { type: "Document", id: null, url: at("a.jpeg") } },
    { attachments: [{ kind: "image" }] },
  ],
  [
    "a poll that is closed in the future",
    { type: "Question", closed: "2999-01-01T00:00:00", oneOf: [{ name: "a" }, { name: "b" }] },
    { poll: { closed: false, endsAt: "2999-01-01T00:00:00.000Z" } },
  ],
])("a post with %s", async (_, fields, row) => {
  const note = await bob.post(local.inbox, fields);
  expect(await stored("posts", note.id)).toMatchObject(row);
});

test.each<[string, Json, Json]>([
  ["a slash at the end of its id", { id: at("author/slash/") }, {}],
  ["a query for an id", { id: at("?author=0") }, {}],
  [
    "no name, and lists of pictures",
    { name: null, icon: [{ url: at("a.png") }], image: null },
    { name: "", avatar_url: at("a.png") },
  ],
  [
    "one field in no list",
    { attachment: { type: "PropertyValue", name: "a", value: "b" } },
    { fields: [{ name: "a" }] },
  ],
])("an account with %s is found, and can post", async (name, fields, row) => {
  const actor = peer.actor(name.replace(/\W/g, ""), fields);
  await local.lookUp(actor.id);
  expect(await stored("actors", actor.id)).toMatchObject(row);
  await stored("posts", (await actor.post(local.inbox)).id);
});

test("a ban from a community is no block by its moderator", async () => {
  const moderator = peer.actor("moderator");
  await moderator.deliver(local.inbox, "Block", local.alice, { target: at("c/community") });
  await expect.poll(() => local.site.sql("select from pgboss.job where name = 'inbox'")).toEqual([]);
  expect(await local.site.sql("select * from blocks")).toEqual([]);
});

/** Every place in a document, as a list of keys. */
const placesIn = (value: Json): string[][] =>
  Object.entries(typeof value === "object" ? (value ?? {}) : {})
    .filter(([key]) => key !== "@context")
    .flatMap(([key, item]) => [[key], ...placesIn(item).map((rest) => [key, ...rest])]);

test("a mangled activity never gives a 500, fails in the queue or breaks a page", async () => {
  const poll = await local.publish({ poll: { options: ["a", "b"], expires_in: 3600 } });
  const known = await bob.post(local.inbox);
  const group = peer.actor("group", { type: "Group" });
  const image = { type: "Image", mediaType: "image/png", url: at("a.png"), name: "Alt", width: 1, height: 1 };
  const rich = (): Json => ({
    type: "Question",
    name: "Title",
    summary: "Warning",
    url: at("page"),
    updated: "2024-01-01T00:00:00Z",
    endTime: "2999-01-01T00:00:00Z",
    votersCount: 1,
    contentMap: { en: "Text" },
    audience: group.id,
    inReplyTo: poll.uri,
    quoteUrl: known.id,
    attachment: [image],
    oneOf: [{ name: "a", replies: { totalItems: 1 } }, { name: "b" }],
    tag: [
      { type: "Hashtag", name: "#tag" },
      { type: "Emoji", name: ":smile:", icon: image },
      { type: "Mention", href: local.alice },
    ],
  });
  const samples = (from = bob): Json[] => {
    const activity = from.activity.bind(from);
    const note = () => from.note(rich());
    const profile = {
      ...from.json,
      summary: "Bio",
      icon: image,
      published: "2020-01-01T00:00:00Z",
      tag: rich().tag,
    };
    return [
      ...["Create", "Create", "Create", "Update", "Announce", "Delete"].map((type) =>
        activity(type, note(), { to: [PUBLIC] }),
      ),
      ...["Like", "EmojiReact", "Announce", "Flag"].map((type) => activity(type, poll.uri, { content: "x" })),
      ...["Follow", "Block"].map((type) => activity(type, local.alice)),
      ...["Undo", "Accept", "Reject"].map((type) => activity(type, activity("Follow", local.alice))),
      ...["Add", "Remove", "Move"].map((type) => activity(type, from.id, { target: group.id })),
      activity("Announce", activity("Create", note())),
      activity("Create", { type: "Note", name: "a", inReplyTo: poll.uri }),
      activity("QuoteRequest", poll.uri, { instrument: note() }),
      activity("Update", profile),
    ];
  };
  // No random strings that could be an address elsewhere: the site would go there.
  const odd = [
    undefined,
    null,
    true,
    -1,
    1e21,
    2 ** 31,
    0.5,
    "",
    " ",
    "\0",
    "\ud800",
    "<b>",
    "%",
    "x".repeat(9000),
  ];
  const near = [
    "javascript:x",
    "http://",
    "+275760-09-13",
    PUBLIC.slice(-6),
    local.alice,
    poll.uri,
    known.id,
    bob.id,
  ];
  const long = at(Array.from({ length: 50 }, () => crypto.randomUUID()).join(""));
  const junk = fc.constantFrom<Json>(
    ...odd,
    ...near,
    long,
    `${local.alice}/%00`,
    [],
    {},
    [[]],
    [null],
    { id: 1 },
    { type: [] },
  );
  const change = fc.tuple(fc.nat(), junk);
  const plans = await fc.sample(fc.array(change, { minLength: 1, maxLength: 4 }), {
    seed: 1,
    numRuns: 330,
  });

  const senders = Array.from({ length: 15 }, (_, index) => peer.actor(`mangler${index}`));
  await Promise.all(
    senders.map(async (sender) => {
      for (const sample of samples(sender)) {
        const activity = JSON.parse(JSON.stringify(sample));
        for (const [pick, value] of plans.pop() ?? []) {
          const places = placesIn(activity);
          const place = places[pick % places.length];
          place.slice(0, -1).reduce((node, key) => node[key], activity)[place.at(-1) as string] =
            structuredClone(value);
        }
        if (activity.type === "Update" && activity.object?.id === sender.id)
          peer.serve(sender.id, { ...activity.object, publicKey: sender.json.publicKey });
        const { status } = await sender.send(local.inbox, JSON.stringify(activity));
        expect([202, 400, 401], JSON.stringify(activity)).toContain(status);
      }
    }),
  );

  const jobs = () =>
    local.site.sql(
      "select state, retry_count, data, output from pgboss.job where name <> 'deliver' and (start_after <= now() or output is not null)",
    );
  await expect.poll(async () => (await jobs()).filter(({ output }) => !output)).toEqual([]);
  expect(await jobs()).toEqual([]);
  const kept = await local.site.sql("select from posts where uri is not null and deleted_at is null");
  expect(kept.length).toBeGreaterThan(40);
  for (const path of [new URL(poll.uri).pathname, ...senders.map(({ handle }) => `/@${handle}`)]) {
    expect((await fetch(local.site.origin + path)).status, path).toBeLessThan(500);
  }
  await local.page("/notifications");
  await stored("posts", (await bob.post(local.inbox)).id);
});
