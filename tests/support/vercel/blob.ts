import { buffer } from "node:stream/consumers";
import { listen } from "./listen";

const TOKEN = "vercel_blob_rw_store_secret";

/** Stands in for a Vercel Blob store, as `@vercel/blob` calls it. */
export async function startBlob() {
  const files = new Map<string, { bytes: Buffer; type: string }>();
  const server = await listen(async (request, response) => {
    const { method, headers } = request;
    const { pathname, searchParams } = new URL(request.url, server.url);
    const json = (status, body) =>
      response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
    if (pathname.startsWith("/public/")) {
      const file = files.get(pathname.slice("/public/".length));
      const [range, first = 0, last = Infinity] = headers.range?.match(/(\d+)-(\d+)/) ?? [];
      if (!file) return response.writeHead(404).end();
      response.writeHead(range ? 206 : 200, { "content-type": file.type });
      return response.end(file.bytes.subarray(Number(first), Number(last) + 1));
    }
    if (headers.authorization !== `Bearer ${TOKEN}`) return json(403, { error: { code: "forbidden" } });
    const [key, bytes] = [searchParams.get("pathname") ?? searchParams.get("url"), await buffer(request)];
    if (pathname === "/delete") return json(200, files.delete(JSON.parse(String(bytes)).urls[0]));
    if (method === "PUT") {
      const message = `Cannot use ${headers["x-vercel-blob-access"]} access on a ${store.access} store.`;
      if (headers["x-vercel-blob-access"] !== store.access)
        return json(400, { error: { code: "bad_request", message } });
      files.set(key, { bytes, type: headers["x-content-type"] });
    }
    return files.has(key)
      ? json(200, { url: `${server.url}/public/${key}` })
      : json(404, { error: { code: "not_found" } });
  });
  const env = { BLOB_READ_WRITE_TOKEN: TOKEN, VERCEL_BLOB_API_URL: server.url };
  const store = { ...server, env, files, access: "public" };
  return store;
}
