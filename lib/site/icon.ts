import { db } from "@/lib/db";
import { siteSettings } from "@/lib/db/schema/site";
import { COLOURS, lightAccent } from "./colours";
import { LOGO_PATH } from "./logo";
import type { IconFile } from "./settings";

/** A `margin` also makes the icon opaque. */
const FILES: Record<IconFile, { side: number; margin?: number }> = {
  "96.png": { side: 96 },
  "192.png": { side: 192 },
  "512.png": { side: 512 },
  // iOS shows black through a transparent icon.
  "apple.png": { side: 180, margin: 0 },
  // Android may cut away all but a circle of 80% of the side, which holds a square of 56%.
  "maskable.png": { side: 512, margin: 112 },
};

export const isIconFile = (name: string): name is IconFile => Object.hasOwn(FILES, name);

/** The icon of a site whose owner chose none. */
export const defaultIcon = (accent: string | null): string =>
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="-4 -4 32 32" width="512" height="512">
  <rect x="-4" y="-4" width="32" height="32" rx="7" fill="${lightAccent(accent)}"/>
  <path fill="${COLOURS.light.paper}" d="${LOGO_PATH}"/>
</svg>`;

/** Fits a picture, whole, into a square PNG. */
export async function squared(picture: Uint8Array, side: number): Promise<Buffer> {
  const { default: sharp } = await import("sharp");
  return sharp(picture).resize(side, side, { fit: "contain", background: "transparent" }).png().toBuffer();
}

export async function drawIcon(file: IconFile): Promise<Buffer> {
  const { side, margin } = FILES[file];
  const [{ icon = null, accent = null } = {}] = await db.select().from(siteSettings);
  const source = icon ? Buffer.from(icon, "base64") : Buffer.from(defaultIcon(accent));
  const square = await squared(source, side - 2 * (margin ?? 0));
  if (margin === undefined) return square;
  const { default: sharp } = await import("sharp");
  const background = icon ? COLOURS.light.paper : lightAccent(accent);
  const edges = { top: margin, bottom: margin, left: margin, right: margin };
  return sharp(square)
    .flatten({ background })
    .extend({ ...edges, background })
    .toBuffer();
}
