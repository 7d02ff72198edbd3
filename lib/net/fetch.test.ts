import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import {
  brotliCompressSync,
  constants,
  deflateRawSync,
  deflateSync,
  gzipSync,
  zstdCompressSync,
} from "node:zlib";
import { afterAll, expect, test } from "vitest";
import { overrideEnv } from "@/lib/config/env";
import { limits } from "@/lib/config/site";
import { guardedFetch, isPublicAddress } from "./fetch";

let requests = 0;
let encoded: { encoding: string; body: Buffer };
const server = createServer((request, response) => {
  requests++;
  if (request.url === "/loop") response.writeHead(302, { location: "/loop" }).end();
  else if (request.url === "/stall") response.write("x");
  else if (request.url === "/encoded")
    response.setHeader("content-encoding", encoded.encoding).end(encoded.body);
  else response.end("0123456789");
}).listen(0, "127.0.0.1");
await once(server, "listening");
const { port } = server.address();
afterAll(() => server.close().closeAllConnections());

test("only global addresses count as public", () => {
  const hidden = [
    "127.0.0.1",
    "10.0.0.1",
    "172.16.0.1",
    "192.168.0.1",
    "169.254.0.1",
    "100.64.0.1",
    "0.0.0.0",
    "::1",
    "fd00::1",
    "fe80::1",
    "::ffff:10.0.0.1",
    "64:ff9b::a00:1",
  ];
  expect(hidden.filter(isPublicAddress)).toEqual([]);
  expect(["93.184.215.14", "2606:2800:21f::1"].every(isPublicAddress)).toBe(true);
});

test.each(["127.0.0.1", "localhost", "2130706433", "[::ffff:127.0.0.1]"])(
  "%s is refused before any request",
  async (host) => {
    overrideEnv({ ALLOW_PRIVATE_ADDRESSES: "false" });
    await expect(guardedFetch(`http://${host}:${port}/`)).rejects.toThrow("is a private address");
    expect(requests).toBe(0);
  },
);

test.each([
  ["gzip", gzipSync],
  ["X-GZIP", gzipSync],
  ["deflate", deflateSync],
  ["deflate", deflateRawSync],
  ["br", (bytes) => brotliCompressSync(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: 1 } })],
  ["zstd", zstdCompressSync],
  ["deflate, gzip", (bytes) => gzipSync(deflateSync(bytes))],
  ["gzip", (mislabelled) => mislabelled],
  ["UTF-8", (plain) => plain],
])("a body sent as %s is decoded, and limited by its decoded size", async (encoding, encode) => {
  overrideEnv({ ALLOW_PRIVATE_ADDRESSES: "true" });
  const fetchText = async (text: string, init = {}) => {
    encoded = { encoding, body: encode(Buffer.from(text)) };
    return (await guardedFetch(`http://localhost:${port}/encoded`, init)).text();
  };
  expect([await fetchText("Grüße"), await fetchText("")]).toEqual(["Grüße", ""]);
  await expect(fetchText("a".repeat(limits.fetchBytes + 1))).rejects.toThrow("sent more than");
  const long = randomBytes(500_000).toString("hex");
  expect(await fetchText(long, { maxBytes: 200_000, truncate: true })).toBe(long.slice(0, 200_000));
});

test("size, redirects, time and scheme are limited", async () => {
  overrideEnv({ ALLOW_PRIVATE_ADDRESSES: "true" });
  const base = `http://localhost:${port}`;
  await expect(guardedFetch(base, { maxBytes: 4 })).rejects.toThrow("more than 4 bytes");
  expect(await (await guardedFetch(base, { maxBytes: 4, truncate: true })).text()).toBe("0123");
  await expect(guardedFetch(`${base}/loop`)).rejects.toThrow("redirects more than 3 times");
  await expect(guardedFetch("data:,x")).rejects.toThrow("not a web address");
  limits.fetchSeconds = 0.1;
  await expect(guardedFetch(`${base}/stall`)).rejects.toThrow(/timeout/);
});
