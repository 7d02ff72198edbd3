import type { Transform } from "node:stream";
import zlib from "node:zlib";

export const ACCEPT_ENCODING = "gzip, deflate, br";

/** A server and the proxy before it may each compress. More layers than that are left as they are. */
const MAX_LAYERS = 2;

const { Z_SYNC_FLUSH, BROTLI_OPERATION_FLUSH, ZSTD_e_flush } = zlib.constants;

// Each gives what it can of a body that ends early, since a long page is read only in part.
function decoderFor(encoding: string, [first = 0]: Buffer): Transform | undefined {
  const options = { finishFlush: Z_SYNC_FLUSH };
  if (encoding === "gzip" || encoding === "x-gzip") return zlib.createGunzip(options);
  // Some servers leave out the zlib header.
  if (encoding === "deflate")
    return first % 16 === 8 ? zlib.createInflate(options) : zlib.createInflateRaw(options);
  if (encoding === "br") return zlib.createBrotliDecompress({ finishFlush: BROTLI_OPERATION_FLUSH });
  // Node has this from 22.15.
  if (encoding === "zstd") return zlib.createZstdDecompress?.({ finishFlush: ZSTD_e_flush });
}

/** Stops reading once it is past `maxBytes`, so a longer result means that there was too much. */
async function readPast(stream: AsyncIterable<Buffer>, maxBytes: number): Promise<Buffer<ArrayBuffer>> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > maxBytes) break;
  }
  return Buffer.concat(chunks);
}

/** A response's body without its Content-Encoding. `maxBytes` holds both before and after each decoding. */
export async function readDecoded(
  stream: AsyncIterable<Buffer>,
  contentEncoding: string,
  maxBytes: number,
): Promise<{ body: Buffer<ArrayBuffer>; isWhole: boolean }> {
  let body = await readPast(stream, maxBytes);
  let isWhole = body.length <= maxBytes;
  for (const encoding of contentEncoding.toLowerCase().split(",").reverse().slice(0, MAX_LAYERS)) {
    const decoder = decoderFor(encoding.trim(), body)?.end(body);
    // A body that is not what its header says stays as it is: the status still counts, and it may be plain.
    if (decoder) body = await readPast(decoder, maxBytes).catch(() => body);
    isWhole &&= body.length <= maxBytes;
  }
  return { body: body.subarray(0, maxBytes), isWhole };
}
