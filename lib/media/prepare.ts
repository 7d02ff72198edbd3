import { fileTypeFromBuffer } from "file-type";
import { isRefusal, Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { MEDIA_TYPES, type PictureFormat, type Prepared, type Use } from "./formats";

/** What each image is stored as: only formats that every browser and peer shows. */
const STORED_AS: Record<string, PictureFormat> = {
  jpg: "jpg",
  tif: "jpg",
  heic: "jpg",
  png: "png",
  apng: "png",
  gif: "gif",
  webp: "webp",
  avif: "webp",
};

function checkSize(bytes: Uint8Array, max: number, what: string): void {
  const megabytes = (size: number): number => Math.ceil((size / 2 ** 20) * 10) / 10;
  if (bytes.length <= max) return;
  throw new Refusal(
    `This ${what} is too large: ${megabytes(bytes.length)} MB, and the limit is ${megabytes(max)} MB.`,
    413,
  );
}

const unreadable =
  (what: string) =>
  (error: Error): never => {
    if (isRefusal(error)) throw error;
    throw new Refusal(
      `This ${what} could not be read, and may be damaged (${error.message.split("\n")[0]}).`,
    );
  };

/** Reads a file's type from its bytes, and strips it of metadata. An image is also turned upright and resized. */
export async function prepareFile(bytes: Uint8Array, use: Use): Promise<Prepared> {
  if (bytes.length === 0) throw new Refusal("This file is empty.");
  // Android's recorders label some MP4 files as 3GP.
  const found = (await fileTypeFromBuffer(bytes).catch(() => undefined))?.ext.replace("3gp", "mp4") ?? "";
  const format = STORED_AS[found];
  // Each decoder is loaded when it is needed, so that a process that takes no uploads does without its memory.
  if (format) {
    checkSize(bytes, limits.imageBytes, "image");
    const extension = use === "preview" ? "webp" : use === "emoji" && format === "jpg" ? "png" : format;
    const { redraw } = await import("./picture");
    const source =
      found === "heic" ? await (await import("./heic")).heicToJpeg(bytes).catch(unreadable("image")) : bytes;
    return redraw(source, use, extension).catch(unreadable("image"));
  }
  if (use === "attachment" && MEDIA_TYPES[found]) {
    checkSize(bytes, limits.videoBytes, "file");
    const { cleanRecording } = await import("./recording");
    return cleanRecording(bytes, found).catch(unreadable("file"));
  }
  const others = use === "attachment" ? ", MP4, MOV or WebM video, or MP3, M4A, Ogg, FLAC or WAV audio" : "";
  const kind = found ? `${found.toUpperCase()} files are` : "This type of file is";
  throw new Refusal(`${kind} not supported. Use a JPEG, PNG, GIF, WebP, AVIF or HEIC image${others}.`);
}
