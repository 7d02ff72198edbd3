import { createHash, createHmac } from "node:crypto";
import { buffer } from "node:stream/consumers";
import { afterAll, describe, expect, test, vi } from "vitest";
import { overrideEnv } from "@/lib/config/env";
import { serve } from "@/tests/content/server";
import { tempDir } from "@/tests/support/database";
import { noSettings } from "@/tests/support/environment";
import { startBlob } from "@/tests/support/vercel/blob";
import { storage } from "./storage";

const files = new Map<string, { bytes: Buffer; type: string }>();

function sendFile(key, request, response) {
  const bytes = files.get(key)?.bytes;
  const [, start, end] = request.headers.range?.match(/(\d+)-(\d+)/) ?? [];
  if (!bytes) response.writeHead(404).end();
  else if (start) response.writeHead(206).end(bytes.subarray(Number(start), Number(end) + 1));
  else response.end(bytes);
}

/** Signature Version 4, worked out apart from the library that signs. */
function isSigned({ method, url, headers }) {
  const [, scope, names, signature] = headers.authorization.match(
    /Credential=id\/(.+), SignedHeaders=(.+), Signature=(.+)/,
  );
  const lines = names.split(";").map((name) => `${name}:${headers[name]}\n`);
  const canonical = [method, url, "", lines.join(""), names, headers["x-amz-content-sha256"]].join("\n");
  const toSign = [
    "AWS4-HMAC-SHA256",
    headers["x-amz-date"],
    scope,
    createHash("sha256").update(canonical).digest("hex"),
  ];
  const parts = [...scope.split("/"), toSign.join("\n")];
  return (
    parts
      .reduce((key, part) => createHmac("sha256", key).update(part).digest(), "AWS4secret")
      .toString("hex") === signature
  );
}

/** What S3 answers next, before it works again. 0 drops the connection. */
const failures: number[] = [];

const s3 = await serve(async (request, response) => {
  const failure = failures.shift();
  if (failure !== undefined)
    return failure ? response.writeHead(failure).end("SlowDown") : response.destroy();
  const key = request.url.replace("/bucket/", "");
  if (!isSigned(request)) return response.writeHead(403).end("SignatureDoesNotMatch");
  if (request.method === "GET") return sendFile(key, request, response);
  if (request.method === "DELETE") files.delete(key);
  else if (!request.headers["content-length"]) return response.writeHead(411).end();
  else files.set(key, { bytes: await buffer(request), type: request.headers["content-type"] });
  response.end();
});

const blob = await startBlob();
afterAll(blob.close);

const S3 = { S3_BUCKET_URL: `${s3}/bucket/`, S3_ACCESS_KEY_ID: "id", S3_SECRET_ACCESS_KEY: "secret" };
const BLOB = blob.env;
for (const [name, value] of Object.entries(BLOB)) vi.stubEnv(name, value);

const use = (settings = {}) => overrideEnv({ ...noSettings, DATA_DIR: tempDir(), ...settings });
const digits = Buffer.from("0123456789");

test.each([
  ["the disk", {}, "/media/a.mp4", undefined],
  ["a private bucket", S3, "/media/a.mp4", "video/mp4"],
  [
    "a public bucket",
    { ...S3, S3_PUBLIC_URL: "https://cdn.example/" },
    "https://cdn.example/a.mp4",
    "video/mp4",
  ],
  ["Vercel Blob", BLOB, `${blob.url}/public/a.mp4`, "video/mp4"],
])("%s stores, reads and removes a file", async (_, settings, url, sentType) => {
  use(settings);
  expect(await storage().put("a.mp4", digits)).toBe(url);
  expect((files.get("a.mp4") ?? blob.files.get("a.mp4"))?.type).toBe(sentType);
  expect(await (await storage().get("a.mp4")).text()).toBe("0123456789");
  expect(await (await storage().get("a.mp4", "bytes=2-4")).text()).toBe("234");
  await storage().remove("a.mp4");
  await storage().remove("a.mp4");
  expect((await storage().get("a.mp4")).status).toBe(404);
});

describe("ranges on disk", () => {
  test.each([
    ["bytes=7-", 206, "bytes 7-9/10", "789"],
    ["bytes=-2", 206, "bytes 8-9/10", "89"],
    ["bytes=0-0", 206, "bytes 0-0/10", "0"],
    ["bytes=8-99", 206, "bytes 8-9/10", "89"],
    ["bytes=10-", 416, "bytes */10", ""],
    ["bytes=0-1,4-5", 200, null, "0123456789"],
  ])("%s", async (range, ...expected) => {
    use();
    await storage().put("a.mp4", digits);
    const response = await storage().get("a.mp4", range);
    expect([response.status, response.headers.get("content-range"), await response.text()]).toEqual(expected);
  });
});

test("a wrong secret is a fault that names the cause", async () => {
  use({ ...S3, S3_SECRET_ACCESS_KEY: "wrong" });
  await expect(storage().put("a.mp4", digits)).rejects.toThrow("403 to PUT a.mp4: SignatureDoesNotMatch");
});

test("S3's passing faults are retried, and a lasting one is named", async () => {
  use(S3);
  failures.push(503, 429, 0);
  await storage().put("b.mp4", digits);
  expect(files.get("b.mp4").bytes).toEqual(digits);
  failures.push(500, 500, 500, 500);
  await expect(storage().get("b.mp4")).rejects.toThrow("500 to GET b.mp4: SlowDown");
});

test.each([
  ["a bucket", S3],
  ["Vercel Blob", BLOB],
])("a preview removes nothing from %s", async (_, settings) => {
  use({ ...settings, VERCEL_ENV: "preview", PREVIEW_HAS_OWN_DATABASE: "true" });
  await storage().put("c.mp4", digits);
  await storage().remove("c.mp4");
  expect((await storage().get("c.mp4")).status).toBe(200);
});

test("a private Blob store is refused with the reason", async () => {
  use(BLOB);
  blob.access = "private";
  await expect(storage().put("d.mp4", digits)).rejects.toMatchObject({
    name: "Refusal",
    message: expect.stringContaining("Connect a public one"),
  });
});
