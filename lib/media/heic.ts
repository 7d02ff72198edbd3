import { once } from "node:events";
import { Worker } from "node:worker_threads";
import sharp from "sharp";
import { Refusal } from "@/lib/config/refusal";

/** Phones save up to 64 megapixels this way. The decoder needs about 12 bytes for each pixel. */
const MAX_PIXELS = 65_000_000;

type Pixels = { data: Uint8ClampedArray; width: number; height: number };

/** Decoding takes seconds. In a thread it holds up no request, and its memory goes when it ends. */
async function decode(bytes: Uint8Array): Promise<Pixels> {
  const worker = new Worker(new URL("./heic-worker.ts", import.meta.url), { workerData: { bytes } });
  try {
    return (await once(worker, "message", { signal: AbortSignal.timeout(45_000) }))[0];
  } finally {
    await worker.terminate();
  }
}

/** sharp can convert to a colour profile, but cannot name the one that raw pixels already have. */
function withProfile(jpeg: Buffer, profile: Buffer): Buffer {
  const header = Buffer.from("\xFF\xE2\0\0ICC_PROFILE\0\x01\x01", "latin1");
  header.writeUInt16BE(header.length - 2 + profile.length, 2);
  return Buffer.concat([jpeg.subarray(0, 2), header, profile, jpeg.subarray(2)]);
}

/** One at a time, so that four photos chosen together need the memory of one. */
let turn: Promise<unknown> = Promise.resolve();

/** sharp reads a HEIC file's header, but has no decoder for its pixels. */
export async function heicToJpeg(bytes: Uint8Array): Promise<Buffer> {
  const header = await sharp(bytes, { limitInputPixels: false }).metadata();
  if (header.width * header.height > MAX_PIXELS)
    throw new Refusal(`This HEIC photo has over ${MAX_PIXELS / 1e6} megapixels. Export it as JPEG.`, 413);
  const decoded = turn.then(() => decode(bytes));
  turn = decoded.then(
    () => undefined,
    () => undefined,
  );
  const { data, width, height } = await decoded;
  const jpeg = await sharp(data, { raw: { width, height, channels: 4 } })
    .flatten({ background: "white" })
    .jpeg({ quality: 98, chromaSubsampling: "4:4:4", optimiseCoding: false })
    .toBuffer();
  return header.icc && header.icc.length < 65_000 ? withProfile(jpeg, header.icc) : jpeg;
}
