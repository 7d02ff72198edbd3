import { randomBytes } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { sql } from "drizzle-orm";
import { afterAll, beforeAll, expect, test } from "vitest";
import { createAccount } from "@/lib/accounts/create";
import { limits } from "@/lib/config/site";
import { db } from "@/lib/db";
import { newId } from "@/lib/db/columns";
import { deleteValue, setValue } from "@/lib/db/kv";
import type { Actor } from "@/lib/db/schema/actors";
import { PART_BYTES } from "@/lib/media/formats";
import { savePart } from "@/lib/media/parts";
import { saveUpload } from "@/lib/media/uploads";
import { listDomainBlocks } from "@/lib/moderation/domains";
import { deletePost } from "@/lib/posts/delete";
import { publishPost } from "@/lib/posts/publish";
import { profilePosts } from "@/lib/timelines/lists";
import { picture } from "@/tests/content/files";
import { useDatabase } from "@/tests/support/database";
import { type Peer, PUBLIC, startPeer } from "@/tests/support/peer";
import { archived, OLD, outboxOf, tarOf, zipOf } from "@/tests/transfer/archives";
import { EXPORTS } from "./exports";
import { importLimits } from "./limits";
import { importNotes, importProgress } from "./progress";
import { runImport, startImport } from "./run";

useDatabase({ WEB_ORIGIN: "https://new.example", ALLOW_PRIVATE_ADDRESSES: "true" });

// The shortest slices, so that every import here has to resume.
importLimits.sliceSeconds = 0;

let accounts = 0;
const newAccount = () => createAccount({ username: `user${accounts++}`, password: "a password" });

let owner: Actor;
let peer: Peer;
beforeAll(async () => {
  [owner, peer] = await Promise.all([newAccount(), startPeer({ oneKey: true })]);
});
afterAll(() => peer.stop());

async function start(actor, kind, file) {
  const [bytes, uploadId] = [Buffer.from(file), newId()];
  for (let at = 0; at < bytes.length; at += PART_BYTES) {
    await savePart({ ownerId: actor.id, uploadId }, at / PART_BYTES, bytes.subarray(at, at + PART_BYTES));
  }
  await startImport(actor, kind, uploadId);
  return uploadId;
}

async function finish(actor, kind) {
  for (let slices = 0; ; slices++) {
    const progress = await importProgress(actor, kind);
    if (progress.finishedAt) return { ...progress, slices, notes: await importNotes(actor, kind, 99) };
    await runImport({ importId: progress.id });
  }
}

const run = (actor, kind, file) => start(actor, kind, file).then(() => finish(actor, kind));
const postsOf = async (actor) => (await profilePosts(actor, actor, "posts", { limit: 99 })).items.reverse();
const count = async (from) => (await db.execute(sql.raw(`select from ${from}`))).rowCount;
const download = async (actor, name) =>
  Buffer.from(await new Response(await EXPORTS[name](actor)).arrayBuffer());

const attachment = (name: string, alt?: string) => ({
  type: "Document",
  url: `/system/media_attachments/${name}`,
  name: alt,
});
const FILES = {
  "media_attachments/1/a.png": await picture().png().toBuffer(),
  "unused.bin": randomBytes(PART_BYTES),
  "media_attachments/2/a.png": await picture(50).png().toBuffer(),
  "media_attachments/bad.png": "not a picture",
  "outbox.json": outboxOf([
    archived(2, {
      to: [`${OLD}/followers`],
      cc: [PUBLIC],
      inReplyTo: `${OLD}/statuses/1`,
      summary: "Warning",
      contentMap: { de: "" },
    }),
    archived(1, {
      content:
        '<p>\0Hi<script>x</script> <a href="https://old.example/tags/Hills" class="mention hashtag">#Hills</a></p>',
      tag: [{ type: "Hashtag", name: "#Hills" }],
      attachment: [attachment("2/a.png", "A hill"), attachment("1/a.png")],
    }),
    archived(3, {
      to: [`${OLD}/followers`],
      cc: [],
      attachment: [attachment("gone.png"), attachment("bad.png")],
    }),
    archived(4, { to: ["https://new.example/@user0", "https://old.example/groups/1/followers"], cc: [] }),
    archived(5, {
      type: "Question",
      endTime: "2099-01-01T00:00:00Z",
      oneOf: [{ name: "a", replies: { totalItems: 3 } }, { name: "b" }],
    }),
    archived(6, { published: "soon" }),
    { id: `${OLD}/statuses/7/activity`, type: "Announce", object: "https://other.example/1" },
    null,
  ]),
};

test.each([
  ["zip", zipOf],
  ["tar.gz", tarOf],
])("a %s archive keeps dates, media and visibility, and tells nobody", async (_, pack) => {
  const [actor, file] = await Promise.all([newAccount(), pack(FILES)]);
  const jobs = () => count("pgboss.job where data->>'name' <> 'import'");
  const jobsBefore = await jobs();
  const result = await run(actor, "archive", file);
  expect(result).toMatchObject({ added: 5, present: 0, skipped: 3, error: null });
  expect(result.slices).toBeGreaterThan(4);
  expect(result.notes.map(({ note }) => note)).toEqual([
    expect.stringMatching(
      /gone.png: The archive does not hold it.*bad.png: This type of file is not supported/,
    ),
    expect.stringContaining("date"),
    expect.stringContaining("boost"),
    expect.stringContaining("not a note"),
  ]);
  const posts = await postsOf(actor);
  expect(posts).toMatchObject([
    {
      visibility: "public",
      publishedAt: new Date("2020-01-01T00:01Z"),
      tags: ["hills"],
      attachments: [{ width: 50, alt: "A hill" }, { width: 40 }],
    },
    { visibility: "unlisted", replyToId: posts[0].id, warning: "Warning", language: "de" },
    { visibility: "followers", attachments: [] },
    { visibility: "direct", mentionIds: [] },
    { type: "Question", poll: { closed: true, voters: 3 } },
  ]);
  expect(posts[0].html).toMatch(/^<p>Hi <a href="\/tags\/Hills"/);
  expect([await jobs(), await count("notifications"), await count("upload_parts")]).toEqual([
    jobsBefore,
    0,
    0,
  ]);

  await deletePost(actor, posts[4].id);
  const before = [await postsOf(actor), await count("media")];
  expect(await run(actor, "archive", file)).toMatchObject({ added: 0, present: 5, skipped: 3 });
  expect([await postsOf(actor), await count("media")]).toEqual(before);
});

test("two workers on one import add each post once", async () => {
  const actor = await newAccount();
  await start(actor, "archive", await zipOf(FILES));
  await Promise.all([finish(actor, "archive"), finish(actor, "archive")]);
  expect((await postsOf(actor)).map((post) => post.attachments.length)).toEqual([2, 0, 0, 0, 0]);
});

test.each([
  ["not a zip or tar.gz", async () => "just some text"],
  ["damaged", async () => (await zipOf(FILES)).subarray(0, 5000)],
  ["damaged", async () => (await tarOf(FILES)).subarray(0, 5000)],
  ["no outbox.json", () => zipOf({ "actor.json": "{}" })],
  ["Cannot read outbox.json", () => zipOf({ "outbox.json": "{" })],
  ["unpacks to far more", () => zipOf({ zeros: Buffer.alloc(importLimits.outboxBytes * 1.1) })],
])("a bad archive stops with: %s", async (message, make) => {
  expect((await run(owner, "archive", await make())).error).toContain(message);
  expect(await count("upload_parts")).toBe(0);
});

const CORPUS = "../shared/corpus/mastodon/archive-outbox.json";
test.skipIf(!existsSync(CORPUS))("an outbox that Mastodon wrote is imported (needs ../shared)", async () => {
  const actor = await newAccount();
  expect(
    await run(actor, "archive", await zipOf({ "export/outbox.json": readFileSync(CORPUS) })),
  ).toMatchObject({ added: 2, skipped: 0 });
  expect((await postsOf(actor))[0]).toMatchObject({
    visibility: "public",
    language: "en",
    publishedAt: new Date("2016-11-01T19:18:43Z"),
  });
});

test("an export imports into another account whole, and into its own not at all", async () => {
  const [from, to] = await Promise.all([newAccount(), newAccount()]);
  const { id } = await saveUpload(from.id, await picture(900).png().toBuffer());
  await publishPost(from, {
    title: "Title",
    summary: "a < b",
    warning: "Long",
    source: "**Bold** #tag",
    cover: { id, alt: "Cover" },
    language: "fr",
  });
  await publishPost(from, {
    source: "Poll",
    poll: { options: ["a", "b"], multiple: true, seconds: 60 },
    visibility: "unlisted",
  });
  await publishPost(from, {
    source: "Ours",
    warning: "a <b> c",
    attachments: [{ id, alt: "Alt" }],
    visibility: "followers",
  });
  await publishPost(from, { source: "Mine", visibility: "direct" });
  const file = await download(from, "archive.zip");
  expect(await run(to, "archive", file)).toMatchObject({ added: 4, notes: [] });
  const essence = async (actor) =>
    (await postsOf(actor)).map((post) => [
      ...[
        "type",
        "title",
        "summary",
        "warning",
        "source",
        "visibility",
        "language",
        "tags",
        "publishedAt",
      ].map((key) => post[key]),
      [post.cover, ...post.attachments].map((image) => [image?.alt, image?.width]),
      [post.poll?.options, post.poll?.multiple],
    ]);
  expect(await essence(to)).toEqual(await essence(from));
  expect(await run(from, "archive", file)).toMatchObject({ added: 0, present: 4 });
});

test("a list of follows is followed, says what it skipped, and changes nothing the second time", async () => {
  const actor = await newAccount();
  const remote = peer.actor("bob").handle.replace(/^@/, "");
  const file = `Account address,Show boosts\n${remote},true\n@User0@new.example,true\n=1+1,true\nnobody@${peer.host},true\n`;
  const { notes, ...result } = await run(actor, "following", file);
  expect(result).toMatchObject({ added: 2, skipped: 2 });
  expect(notes.map(({ row }) => row)).toEqual(["Line 4: =1+1", `Line 5: nobody@${peer.host}`]);
  expect(await run(actor, "following", file)).toMatchObject({ added: 0, present: 2 });
  expect(await count("pgboss.job where data->'payload'->>'kind' = 'followed'")).toBe(1);
  await db.execute(sql`update follows set accepted = true`);
  const lines = String(await download(actor, "following_accounts.csv"))
    .trim()
    .split("\n");
  expect(lines.sort()).toEqual([
    "Account address,Show boosts,Notify on new posts,Languages",
    `${remote},true,false,`,
    "user0@new.example,true,false,",
  ]);
  await expect(start(actor, "following", "#domain\na.example")).rejects.toThrow("lists no accounts");
});

test.each([
  ["blocks", "blocked_accounts.csv", "", ""],
  ["mutes", "muted_accounts.csv", "Account address,Hide notifications\n", ",true"],
])("Mastodon's list of %s comes in, and goes out the same", async (kind, name, header, rest) => {
  const actor = await newAccount();
  const file = `${header}${peer.actor("bob").handle.replace(/^@/, "")}${rest}\n`;
  const withOwn = `${file}${actor.username}@new.example${rest}\n`;
  expect(await run(actor, kind, withOwn)).toMatchObject({ added: 1, skipped: 1 });
  expect(await run(actor, kind, file)).toMatchObject({ added: 0, present: 1 });
  expect(String(await download(actor, name))).toBe(file);
  await expect(start(actor, kind, "Account address,Show boosts\nuser0@new.example,true")).rejects.toThrow(
    "This is a list of follows",
  );
});

test("bookmarks keep their order, and open no private post", async () => {
  const actor = await newAccount();
  const [local, hidden] = await Promise.all(
    ["public", "followers"].map((visibility) => publishPost(owner, { source: "Hi", visibility })),
  );
  const [older, newer] = [1, 2].map(() => peer.actor("bob").note().id);
  const file = `${older}\nhttps://new.example/@user0/${local.id}\n${newer}\n`;
  const withBad = `${file}https://new.example/@user0/${hidden.id}\n${peer.actor("bob").id}\nbob@a.example\n`;
  expect(await run(actor, "bookmarks", withBad)).toMatchObject({ added: 3, skipped: 3 });
  expect(await run(actor, "bookmarks", `#uri\n${file}`)).toMatchObject({ added: 0, present: 3, skipped: 0 });
  expect(String(await download(actor, "bookmarks.csv"))).toBe(file);
  await expect(start(actor, "bookmarks", "bob@a.example")).rejects.toThrow("lists no posts");
});

test("past the limit on look-ups, an import waits instead of skipping", async () => {
  const actor = await newAccount();
  await setValue(["rate", "look-ups", actor.id], limits.lookupsPerMinute, 60);
  await runImport({ importId: await start(actor, "following", peer.actor("carol").handle) });
  expect(await importProgress(actor, "following")).toMatchObject({ done: 0, finishedAt: null });
  expect(await count("pgboss.job where data->>'name' = 'import' and start_after > now()")).toBe(1);
  await deleteValue(["rate", "look-ups", actor.id]);
  expect(await finish(actor, "following")).toMatchObject({ added: 1 });
});

test("the owner's list of domains blocks only what is plainly a block", async () => {
  const file =
    "#domain,#severity,#public_comment\nBad.Example,suspend,=spam\nbad.example,suspend,\nloud.example,silence,\nhi***n.example,suspend,\nnew.example,suspend,\n";
  expect(await run(owner, "domains", file)).toMatchObject({ added: 1, present: 1, skipped: 3 });
  expect((await listDomainBlocks(owner)).items).toEqual([{ domain: "bad.example", comment: "=spam" }]);
  const exported = await download(owner, "domain_blocks.csv");
  expect(String(exported)).toContain("bad.example,suspend,false,false,'=spam,false");
  expect(await run(owner, "domains", exported)).toMatchObject({ added: 0, present: 1, skipped: 0 });

  await expect(start(owner, "domains", "Account address\nfriend@good.example")).rejects.toThrow(
    "lists no domains",
  );
  const other = await newAccount();
  await expect(start(other, "domains", file)).rejects.toThrow("owner");
  await expect(download(other, "domain_blocks.csv")).rejects.toThrow("owner");
});
