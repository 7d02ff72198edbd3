import * as fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { env, overrideEnv } from "@/lib/config/env";
import { textToHtml } from "@/lib/content/text";
import { db } from "@/lib/db";
import { migrate } from "@/lib/db/migrate";
import type { Actor } from "@/lib/db/schema/actors";
import { bookmarks } from "@/lib/db/schema/bookmarks";
import { blocks, follows } from "@/lib/db/schema/social";
import { deletePost } from "@/lib/posts/delete";
import { insertPost, updatePost } from "@/lib/posts/store";
import { sampleActor } from "@/tests/support/actors";
import { query, useDatabase } from "@/tests/support/database";
import { limitSearches, searchAccounts, searchPosts, searchTags } from ".";

useDatabase();

let alice: Actor;
let made = 0;

beforeAll(async () => {
  // The hardest case: a locale in which lower() knows only A to Z.
  const url = process.env.SEARCH_TEST_URL ?? env().DATABASE_URL;
  const name = `search_${Date.now()}`;
  await query(
    url,
    `create database ${name} template template0 encoding 'UTF8' locale_provider libc locale 'C'`,
  );
  overrideEnv({ DATABASE_URL: new URL(`/${name}`, url).href });
  await migrate(env().DATABASE_URL);
  alice = await sampleActor({ username: "alice" });
});

const post = (author, html, values = {}) =>
  insertPost(db, {
    type: "Note",
    authorId: author.id,
    uri: author.host && `https://${author.host}/notes/${++made}`,
    visibility: "public",
    html,
    ...values,
  });
const found = async (viewer, words, cursor?) =>
  (await searchPosts(viewer, words, cursor)).items.map(({ id }) => id);
const follow = (follower, followee) =>
  db.insert(follows).values({ followerId: follower.id, followeeId: followee.id, accepted: true });
const names = async (viewer, words, options?) =>
  (await searchAccounts(viewer, words, options)).map(({ username }) => username);

test.each([
  ["<p>Planting TOMATOES, at last!</p>", ["tomatoes", "LAST planting"], ["tomato", "tomatoes weeds"]],
  ["<p>Привет, МИР</p>", ["привет", "Мир"], ["при"]],
  ["<p>Die Straße zum Café</p>", ["STRASSE", "cafe", "CAFE\u0301"], []],
  ["<p>ΟΔΟΣ İstanbul ışık</p>", ["οδός", "istanbul", "IŞIK"], []],
  [
    "<p>東京都に住むiPhoneの黒猫。</p>",
    ["猫", "東京", "京都に住む", "iphone", "ｉＰｈｏｎｅの黒"],
    ["猫黒", "東都"],
  ],
  ["<p>ｶﾞｰﾃﾞﾝ 한국어를 ฉันรักภาษาไทย</p>", ["ガーデン", "한국어", "ภาษา"], ["カーテン"]],
  ["<p>मुझे हिन्दी पसंद है। كَتَبَ</p>", ["हिन्दी", "है", "كتب"], ["हि"]],
  [
    '<p>one</p><p>un<em>usual</em> <a href="/hidden">#<span>Moss</span></a> &amp;</p>',
    ["one", "unusual", "#moss"],
    ["hidden", "amp", "span"],
  ],
])("finds the words of %s", async (html, hits, misses) => {
  const { id } = await post(alice, html);
  for (const words of hits) expect(await found(undefined, words), words).toEqual([id]);
  for (const words of misses) expect(await found(undefined, words), words).toEqual([]);
});

test("reads titles, warnings, descriptions and choices, and follows an edit and a delete", async () => {
  const { id } = await post(alice, "<p>before</p>", {
    title: "Heading",
    summary: "Abstract",
    warning: "Spiders",
    attachments: [{ kind: "image", url: "/media/a", mediaType: "image/png", alt: "A\nheron" }],
    poll: {
      multiple: false,
      options: [{ title: "Oolong", votes: 0 }],
      voters: 0,
      endsAt: null,
      closed: false,
    },
  });
  expect(await found(alice, "heading abstract spiders heron oolong before")).toEqual([id]);
  await updatePost(db, id, { html: "<p>afterwards</p>" });
  expect([await found(alice, "before"), await found(alice, "afterwards")]).toEqual([[], [id]]);
  await deletePost(alice, id);
  expect(await found(alice, "afterwards")).toEqual([]);
});

test("each reader finds only what is theirs to find, in full pages", async () => {
  const remote = (indexable = false) => sampleActor({ host: "far.example", indexable });
  const [reader, friend, open, shy] = [
    await sampleActor(),
    await remote(),
    await remote(true),
    await remote(),
  ];
  const [muted, suspended] = [await remote(true), await sampleActor({ suspendedAt: new Date() })];
  await follow(reader, friend);
  await db.insert(blocks).values({ kind: "mute", actorId: reader.id, targetId: muted.id });
  const say = async (author, values?) => (await post(author, "<p>lantern</p>", values)).id;
  const [local, saved, boosted] = [await say(alice), await say(shy), await say(shy)];
  await db.insert(bookmarks).values({ postId: saved, actorId: reader.id });
  await post(friend, "", { type: "Boost", boostOfId: boosted });
  const expected = [
    ...[local, saved, boosted],
    await say(alice, { visibility: "unlisted" }),
    await say(await sampleActor({ indexable: false })),
    await say(friend, { visibility: "followers" }),
    await say(open),
    await say(shy, { visibility: "direct", mentionIds: [reader.id] }),
  ].reverse();
  for (const author of [shy, muted, suspended]) await say(author);
  for (const visibility of ["followers", "direct"]) await say(alice, { visibility });
  await say(friend, { visibility: "direct" });
  await say(open, { visibility: "unlisted" });

  expect(await found(undefined, "lantern")).toEqual([local]);
  expect(await found(reader, "lantern")).toEqual(expected);
  expect(await found(reader, "lantern", { limit: 3, before: expected[1] })).toEqual(expected.slice(2, 5));
  expect(await found(reader, "lantern", { authorId: open.id })).toEqual([expected[1]]);
});

test("any text can be stored and looked for, and a word among it is found", async () => {
  const text = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.string({ unit: fc.constantFrom(..."'\\:*&|!()<>% 猫＇＊") }),
  );
  const property = fc.asyncProperty(text, text, async (before, after) => {
    const typed = `${before} needle${++made} ${after}`.replaceAll("\0", "");
    const { id } = await post(alice, textToHtml(typed));
    expect(await found(alice, typed)).toEqual([id]);
    await Promise.all([searchAccounts(alice, before), searchTags(alice, before)]);
  });
  await fc.assert(property, { seed: 17, numRuns: 40 });
  expect(await found(alice, "?!")).toEqual([]);
  await expect(searchPosts(alice, "a".repeat(501))).rejects.toThrow("at most 500 characters");
});

test("a huge post is stored, and its start is found", async () => {
  const rare = Array.from({ length: 100_000 }, (_, n) => String.fromCodePoint(0x20000 + ((n * n) % 40_009)));
  const { id } = await post(alice, `<p>colossus ${"x".repeat(3000)} ${rare.join("")}</p>`);
  expect(await found(alice, "colossus")).toEqual([id]);
});

test("finds parts of names, with those whom one follows first", async () => {
  const host = "far.example";
  await sampleActor({ username: "goldsmithing_fan", name: "Émile 山田太郎" });
  await sampleActor({ username: "smithy", discoverable: false });
  await follow(alice, await sampleActor({ username: "blacksmith", host }));
  await sampleActor({ username: "smiths", host: "lemmy.example", type: "Group" });
  await sampleActor({ username: "smithgone", deletedAt: new Date() });
  const blocker = await sampleActor({ username: "smithereens", host });
  await db.insert(blocks).values({ kind: "block", actorId: blocker.id, targetId: alice.id });

  expect(await names(alice, "SMITH")).toEqual(["blacksmith", "smithy", "smiths", "goldsmithing_fan"]);
  for (const part of ["smith", "emil", "田太", "oldsmithing", "@goldsmithing_f"])
    expect(await names(undefined, part), part).toEqual(["goldsmithing_fan"]);
  expect(await names(alice, "@smith@FAR.ex")).toEqual(["blacksmith"]);
  expect(await names(alice, "!smi")).toEqual(["smiths"]);
  expect(await names(alice, "smith", { following: true })).toEqual(["blacksmith"]);
});

test("completes hashtags from public posts, the most used first", async () => {
  for (const tags of [["gardening", "garden"], ["gardening", "gardenia"], ["garlic"]])
    await post(alice, "", { tags });
  await post(alice, "", { tags: ["gardenparty"], visibility: "followers" });
  await post(await sampleActor({ suspendedAt: new Date() }), "", { tags: ["gardenspam"] });
  expect(await searchTags(undefined, "#GARDEN")).toEqual(["garden", "gardening", "gardenia"]);
});

test("a visitor's searches are limited by address", async () => {
  const from = (address) => limitSearches(undefined, new Headers({ "x-forwarded-for": address }));
  for (let count = 0; count < 30; count++) await from("192.0.2.1");
  await expect(from("192.0.2.1")).rejects.toMatchObject({ status: 429 });
  await from("192.0.2.2");
});
