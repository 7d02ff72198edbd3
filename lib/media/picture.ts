import { encode } from "blurhash";
import sharp, { type ResizeOptions } from "sharp";
import { Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { type PictureFormat, PREVIEW_WIDTH, type Prepared, type Use } from "./formats";

/** Above a phone's 200 megapixels. Every frame of an animation counts. */
const MAX_PIXELS = 250_000_000;
/** What Mastodon keeps of a picture, and the largest GIF that it takes at all. */
const AREA = { still: 3840 * 2160, gif: 1280 * 720 };
/** WebP can store no more. */
const MAX_SIDE = 16_383;

const SIZES: Record<Exclude<Use, "attachment">, ResizeOptions> = {
  preview: { width: PREVIEW_WIDTH, height: MAX_SIDE, fit: "inside", withoutEnlargement: true },
  avatar: { width: 400, height: 400 },
  banner: { width: 1500, height: 500 },
  emoji: { width: 128, height: 128, fit: "inside", withoutEnlargement: true },
};

/** By area, so that a long screenshot or a panorama stays legible. */
function fitArea(width: number, height: number, area: number): ResizeOptions {
  const scale = Math.min(1, Math.sqrt(area / (width * height)), MAX_SIDE / Math.max(width, height));
  const side = (length: number): number => Math.max(1, Math.floor(length * scale));
  return { width: side(width), height: side(height), fit: "fill" };
}

/** Upright, resized and without metadata, which sharp drops unless told to keep it. */
export async function redraw(bytes: Uint8Array, use: Use, extension: PictureFormat): Promise<Prepared> {
  const { format, autoOrient } = await sharp(bytes, { limitInputPixels: false }).metadata();
  const animated = format === "gif" || format === "webp";
  const draw = async (area: number): Promise<Prepared> => {
    // Some phones write JPEGs that decode with warnings.
    const { data, info } = await sharp(bytes, {
      animated,
      autoOrient: true,
      failOn: "error",
      limitInputPixels: MAX_PIXELS,
    })
      .resize(use === "attachment" ? fitArea(autoOrient.width, autoOrient.height, area) : SIZES[use])
      .toFormat(extension === "jpg" ? "jpeg" : extension)
      .timeout({ seconds: 30 })
      .toBuffer({ resolveWithObject: true })
      .catch((error: Error) => {
        if (!error.message.includes("pixel limit")) throw error;
        throw new Refusal(`This image has over ${MAX_PIXELS / 1e6} megapixels.`, 413);
      });
    const [width, height] = [info.width, info.pageHeight ?? info.height];
    // A file can grow when it is saved again, past what other servers take.
    const excess = use === "attachment" && width * height > 1 ? data.length / limits.imageBytes : 0;
    return excess > 1 ? draw((0.8 * width * height) / excess) : { bytes: data, extension, width, height };
  };
  return draw(extension === "gif" ? AREA.gif : AREA.still);
}

/** A poster for a video that came without one, in its shape. */
export function plainPoster({ width = 16, height = 9 }: Partial<Prepared>): Promise<Buffer> {
  const side = (length: number): number => Math.ceil((640 * length) / Math.max(width, height));
  const create = { width: side(width), height: side(height), channels: 3, background: "#27272a" } as const;
  return sharp({ create }).png().toBuffer();
}

/** The blur that Mastodon shows in place of sensitive media. */
export async function blurhashOf(picture: Uint8Array): Promise<string> {
  const pixels = await sharp(picture)
    .resize(32, 32, { fit: "fill" })
    .flatten({ background: "white" })
    .ensureAlpha()
    .raw()
    .toBuffer();
  return encode(new Uint8ClampedArray(pixels), 32, 32, 4, 4);
}
