import { fileTypeFromBuffer } from "file-type";
import type { ResizeOptions } from "sharp";
import { Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { MEDIA_TYPES } from "./formats";

const within = (side: number): ResizeOptions => ({
  width: side,
  height: side,
  fit: "inside",
  withoutEnlargement: true,
});

export const PREVIEW_WIDTH = 800;

const SIZES = {
  preview: { width: PREVIEW_WIDTH },
  attachment: within(2048),
  avatar: { width: 400, height: 400 },
  banner: { width: 1500, height: 500 },
  emoji: within(128),
} satisfies Record<string, ResizeOptions>;

/** Above a phone's 200 megapixels. Every frame of an animation counts. */
const MAX_PIXELS = 250_000_000;

/** What each image is stored as: only formats that every browser and peer shows. */
const STORED_AS: Record<string, "jpg" | "png" | "gif" | "webp"> = {
  jpg: "jpg",
  tif: "jpg",
  png: "png",
  apng: "png",
  gif: "gif",
  webp: "webp",
  avif: "webp",
};

type Use = keyof typeof SIZES;
type Prepared = { bytes: Uint8Array; extension: string; width?: number; height?: number };

function checkSize(bytes: Uint8Array, max: number, what: string): void {
  const megabytes = (size: number): number => Math.ceil((size / 2 ** 20) * 10) / 10;
  if (bytes.length <= max) return;
  throw new Refusal(
    `This ${what} is too large: ${megabytes(bytes.length)} MB, and the limit is ${megabytes(max)} MB.`,
    413,
  );
}

/** Reads a file's type from its bytes. An image is also turned upright, resized and stripped of metadata. */
export async function prepareFile(bytes: Uint8Array, use: Use): Promise<Prepared> {
  if (bytes.length === 0) throw new Refusal("This file is empty.");
  const found = (await fileTypeFromBuffer(bytes).catch(() => undefined))?.ext ?? "";
  const format = STORED_AS[found];
  if (!format) {
    if (found === "heic") throw new Refusal("HEIC photos are not supported. Export the photo as JPEG.");
    if (use !== "attachment" || !MEDIA_TYPES[found]) {
      const others =
        use === "attachment" ? ", MP4, MOV or WebM video, or MP3, M4A, Ogg, FLAC or WAV audio" : "";
      const kind = found ? `${found.toUpperCase()} files are` : "This type of file is";
      throw new Refusal(`${kind} not supported. Use a JPEG, PNG, GIF, WebP or AVIF image${others}.`);
    }
    checkSize(bytes, limits.videoBytes, "file");
    return { bytes, extension: found };
  }

  checkSize(bytes, limits.imageBytes, "image");
  const extension = use === "preview" ? "webp" : use === "emoji" && format === "jpg" ? "png" : format;
  const animated = found === "gif" || found === "webp";
  // Loaded here so that a process that takes no uploads does without its memory.
  const { default: sharp } = await import("sharp");
  // Some phones write JPEGs that decode with warnings. sharp drops metadata unless told to keep it.
  const { data, info } = await sharp(bytes, {
    animated,
    autoOrient: true,
    failOn: "error",
    limitInputPixels: MAX_PIXELS,
  })
    .resize(SIZES[use])
    .toFormat(extension === "jpg" ? "jpeg" : extension)
    .timeout({ seconds: 30 })
    .toBuffer({ resolveWithObject: true })
    .catch((error: Error) => {
      if (error.message.includes("pixel limit"))
        throw new Refusal(`This image has over ${MAX_PIXELS / 1e6} megapixels.`, 413);
      throw new Refusal(
        `This image could not be read, and may be damaged (${error.message.split("\n")[0]}).`,
      );
    });
  return { bytes: data, extension, width: info.width, height: info.pageHeight ?? info.height };
}
