import { basename } from "node:path";
import { sql } from "drizzle-orm";
import sharp from "sharp";
import { beforeAll, expect, test } from "vitest";
import { createAccount } from "@/lib/accounts/create";
import { deleteAccount } from "@/lib/accounts/delete";
import { editProfile } from "@/lib/accounts/profile";
import { limits } from "@/lib/config/site";
import { db } from "@/lib/db";
import { newId } from "@/lib/db/columns";
import type { Actor } from "@/lib/db/schema/actors";
import { deletePost } from "@/lib/posts/delete";
import { publishPost } from "@/lib/posts/publish";
import { phonePhoto, picture } from "@/tests/content/files";
import { useDatabase } from "@/tests/support/database";
import { addEmoji, findEmojis, removeEmoji } from "./emojis";
import { PART_BYTES } from "./formats";
import { savePart, takeUpload } from "./parts";
import { storage } from "./storage";
import { ownAttachments, pruneUploads, saveUpload, storedKeys } from "./uploads";

useDatabase();

let alice: Actor;
let bob: Actor;
beforeAll(async () => {
  alice = await createAccount({ username: "alice", password: "a password" });
  bob = await createAccount({ username: "bob", password: "a password" });
});

const read = async (url: string) => Buffer.from(await (await storage().get(basename(url))).arrayBuffer());
const exists = async (url: string) => (await storage().get(basename(url))).ok;
const png = (width = 40) => picture(width).png().toBuffer();
const mp4 = (brand: string, size = 100) =>
  Buffer.concat([Buffer.from(`\0\0\0\x18ftyp${brand}`, "latin1")], size);

test("a phone's photo is turned upright, resized and stripped, and gets a preview", async () => {
  const original = await phonePhoto();
  expect(original.includes("SamplePhone")).toBe(true);
  const photo = await saveUpload(alice.id, original, { alt: " A hill " });
  expect(photo).toMatchObject({
    kind: "image",
    mediaType: "image/jpeg",
    width: 1536,
    height: 2048,
    alt: "A hill",
  });
  for (const [url, width] of [
    [photo.url, 1536],
    [photo.previewUrl, 800],
  ]) {
    const stored = await sharp(await read(url)).metadata();
    expect([stored.width, stored.exif, stored.xmp, stored.orientation]).toEqual([
      width,
      undefined,
      undefined,
      undefined,
    ]);
  }
});

test("an animation keeps its frames", async () => {
  const frames = await Promise.all([picture(), picture().negate()].map((frame) => frame.png().toBuffer()));
  const gif = await saveUpload(
    alice.id,
    await sharp(frames, { join: { animated: true } })
      .gif()
      .toBuffer(),
  );
  expect(gif).toMatchObject({ mediaType: "image/gif", width: 40, height: 30 });
  expect((await sharp(await read(gif.url)).metadata()).pages).toBe(2);
});

test.each([
  ["avif", "image/webp"],
  ["tiff", "image/jpeg"],
  ["webp", "image/webp"],
])("%s is stored as %s", async (format, mediaType) => {
  expect(await saveUpload(alice.id, await picture().toFormat(format).toBuffer())).toMatchObject({
    mediaType,
    width: 40,
  });
});

test("video is stored as it is, but is no avatar", async () => {
  expect(await saveUpload(alice.id, mp4("isom"))).toMatchObject({ kind: "video", mediaType: "video/mp4" });
  await expect(saveUpload(alice.id, mp4("isom"), { use: "avatar" })).rejects.toThrow(
    "MP4 files are not supported",
  );
});

test.each([
  ["is empty", async () => Buffer.alloc(0)],
  ["not supported", async () => Buffer.from('<svg xmlns="http://www.w3.org/2000/svg"><script/></svg>')],
  ["PDF files are not supported", async () => Buffer.from("%PDF-1.7\n")],
  ["HEIC photos are not supported", async () => mp4("heic")],
  ["may be damaged", async () => (await picture(900, 900).jpeg().toBuffer()).subarray(0, 900)],
  ["the limit is 16 MB", async () => Buffer.concat([await png()], limits.imageBytes + 1)],
  ["the limit is 99 MB", async () => mp4("isom", limits.videoBytes + 1)],
])("a file is refused with: %s", async (message, make) => {
  await expect(saveUpload(alice.id, await make())).rejects.toThrow(message);
});

test("only its owner can attach an upload", async () => {
  const { id } = await saveUpload(alice.id, await png(), { alt: "old" });
  expect(await ownAttachments(alice.id, [{ id }, { id, alt: "new" }])).toMatchObject([
    { alt: "old" },
    { alt: "new" },
  ]);
  await expect(ownAttachments(bob.id, [{ id }])).rejects.toThrow("not found");
  await expect(ownAttachments(alice.id, [{ id: "x" }])).rejects.toThrow("not found");
});

test("parts are joined in order, for their owner, and a gap is noticed", async () => {
  const upload = { ownerId: alice.id, uploadId: newId() };
  await savePart(upload, 1, Buffer.from("end"));
  await savePart(upload, 0, Buffer.alloc(PART_BYTES, 1));
  await expect(takeUpload({ ...upload, ownerId: bob.id }, limits.videoBytes)).rejects.toThrow(
    "did not arrive whole",
  );
  expect(String((await takeUpload(upload, limits.videoBytes)).subarray(PART_BYTES - 1))).toBe("\x01end");
  await savePart(upload, 1, Buffer.from("end"));
  await expect(takeUpload(upload, limits.videoBytes)).rejects.toThrow("did not arrive whole");
});

test("an emoji is a small PNG under a name of its own", async () => {
  const { url } = await addEmoji(":hill:", await picture(600, 600).jpeg().toBuffer());
  expect(await sharp(await read(url)).metadata()).toMatchObject({ format: "png", width: 128 });
  expect(await storedKeys()).toContain(basename(url));
  await expect(addEmoji("hill", await png())).rejects.toThrow("already");
  await expect(addEmoji("a b", await png())).rejects.toThrow("letters, digits");
  await removeEmoji("hill");
  expect([await findEmojis(["hill"]), await exists(url)]).toEqual([[], false]);
});

test("clean-up takes what is old and unused, or deleted, and nothing else", async () => {
  const [attached, cover, inline, avatar, unused] = await Promise.all(
    [1, 2, 3, 4, 5].map(async () => saveUpload(alice.id, await png(900))),
  );
  await publishPost(alice, {
    title: "T",
    source: `![](${inline.url})`,
    attachments: [attached],
    cover,
    visibility: "direct",
  });
  await editProfile(alice, { avatarId: avatar.id });
  await db.execute(sql`update media set created_at = now() - interval '8 days'`);
  const [draft, deleted, bobs] = await Promise.all(
    [alice, alice, bob].map(async ({ id }) => saveUpload(id, await png(900))),
  );
  await deletePost(alice, (await publishPost(alice, { attachments: [deleted, attached] })).id);
  await deleteAccount(bob);
  await pruneUploads();
  for (const url of [attached.url, attached.previewUrl, cover.url, inline.url, avatar.url, draft.url])
    expect(await exists(url)).toBe(true);
  for (const file of [unused, deleted, bobs])
    expect([await exists(file.url), await exists(file.previewUrl)]).toEqual([false, false]);
});
