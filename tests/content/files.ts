import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import sharp from "sharp";

export const picture = (width = 40, height = 30) =>
  sharp({ create: { width, height, channels: 3, background: "teal" } });

/** As a phone saves one: on its side, with a note of which way is up and where it was taken. */
export const phonePhoto = (image = picture(4000, 3000)) =>
  image
    .withMetadata({ orientation: 6 })
    .withExifMerge({
      IFD0: { Make: "SamplePhone" },
      IFD3: { GPSLatitudeRef: "N", GPSLatitude: "51/1 30/1 0/1" },
    })
    .jpeg({ quality: 100 })
    .toBuffer();

/** Noise does not compress, so this one is above a serverless host's body limit. */
export const heavyPhoto = () =>
  phonePhoto(sharp(randomBytes(2400 * 1200 * 3), { raw: { width: 2400, height: 1200, channels: 3 } }));

/**
 * Test patterns made with ffmpeg, libheif and exiftool, laid out as each kind of device saves a file.
 * Each says where it was made, which `tellsPlace` finds.
 */
export const sample = (name: string) => readFileSync(new URL(`samples/${name}`, import.meta.url));
export const tellsPlace = (bytes: Uint8Array) =>
  /48\.85|Secretville/.test(Buffer.from(bytes).toString("latin1"));
