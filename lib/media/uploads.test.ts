import { basename } from "node:path";
import { decode } from "blurhash";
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
import { media } from "@/lib/db/schema/media";
import { deletePost } from "@/lib/posts/delete";
import { findPost } from "@/lib/posts/find";
import { publishPost } from "@/lib/posts/publish";
import { phonePhoto, picture, sample, tellsPlace } from "@/tests/content/files";
import { useDatabase } from "@/tests/support/database";
import { cleanStoredMedia } from "./clean";
import { addEmoji, findEmojis, removeEmoji } from "./emojis";
import { PART_BYTES } from "./formats";
import { savePart, takeUpload } from "./parts";
import { storage, storeFile } from "./storage";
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
    width: 2494,
    height: 3325,
    alt: "A hill",
  });
  for (const [url, width] of [
    [photo.url, 2494],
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

test.each([
  ["png", [1080, 10_000], [946, 8763]],
  ["png", [1080, 2400], [1080, 2400]],
  ["png", [2, 40_000], [1, 16_383]],
  ["gif", [1920, 1080], [1280, 720]],
])("a %s of %j becomes %j", async (format, size, fitted) => {
  const file = await picture(...size)
    .toFormat(format, { effort: 1 })
    .toBuffer();
  const { width, height } = await saveUpload(alice.id, file);
  expect([width, height]).toEqual(fitted);
});

test("a picture's blurhash has its colours", async () => {
  const [red, green, blue] = decode((await saveUpload(alice.id, await png())).blurhash, 3, 3).slice(16);
  expect([red, green, blue].map((value) => Math.round(value / 128))).toEqual([0, 1, 1]);
});

test("a HEIC photo becomes an upright JPEG in sRGB, without its place", async () => {
  const photo = await saveUpload(alice.id, sample("iphone.heic"));
  expect(photo).toMatchObject({ mediaType: "image/jpeg", width: 128, height: 192 });
  const stored = await read(photo.url);
  expect([tellsPlace(sample("iphone.heic")), tellsPlace(stored)]).toEqual([true, false]);
  // Its top is 200, 80, 60 in Display P3, which is a stronger red in sRGB.
  expect((await sharp(stored).raw().toBuffer())[0]).toBeGreaterThan(210);
});

test("a video gets the poster that came with it, or a plain one in its shape", async () => {
  const posterOf = async (poster) => {
    const { previewUrl } = await saveUpload(alice.id, sample("iphone.mov"), { poster });
    const { width, height } = await sharp(await read(previewUrl)).metadata();
    return [width, height];
  };
  expect([await posterOf(await png()), await posterOf(undefined)]).toEqual([
    [40, 30],
    [360, 640],
  ]);
});

test("a video that was stored with its place is cleaned at the same address", async () => {
  const { key, url } = await storeFile({ bytes: sample("android.mp4"), extension: "mp4" });
  const old = { id: newId(), kind: "video", url, mediaType: "video/mp4", alt: "" };
  await db.insert(media).values({ id: old.id, key, ownerId: alice.id, attachment: old });
  const other = await saveUpload(alice.id, await png());
  const { id } = await publishPost(alice, { attachments: [other, { id: old.id, alt: "A clip" }] });
  expect((await cleanStoredMedia()).failures).toEqual([]);
  expect(tellsPlace(await read(url))).toBe(false);
  const { attachments } = await findPost(id);
  expect(attachments).toMatchObject([other, { url, alt: "A clip", width: 36, height: 64 }]);
  expect(await storedKeys()).toContain(basename(attachments[1].previewUrl));
});

test("a video is no avatar", async () => {
  await expect(saveUpload(alice.id, mp4("isom"), { use: "avatar" })).rejects.toThrow(
    "MP4 files are not supported",
  );
});

test.each([
  ["is empty", async () => Buffer.alloc(0)],
  ["not supported", async () => Buffer.from('<svg xmlns="http://www.w3.org/2000/svg"><script/></svg>')],
  ["PDF files are not supported", async () => Buffer.from("%PDF-1.7\n")],
  ["may be damaged", async () => mp4("heic")],
  ["cut short", async () => sample("iphone.mov").subarray(0, 1000)],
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
