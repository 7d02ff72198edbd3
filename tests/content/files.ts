import { readFileSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import sharp from "sharp";
import { create, WriteEntry } from "tar";
import { ZipFile } from "yazl";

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

/**
 * Test patterns made with ffmpeg, libheif and exiftool, laid out as each kind of device saves a file.
 * Each says where it was made, which `tellsPlace` finds.
 */
export const sample = (name: string) => readFileSync(new URL(`samples/${name}`, import.meta.url));
export const tellsPlace = (bytes: Uint8Array) =>
  /48\.85|Secretville/.test(Buffer.from(bytes).toString("latin1"));

type Files = Record<string, string | Uint8Array>;

export function zipOf(files: Files) {
  const zip = new ZipFile();
  for (const [path, content] of Object.entries(files)) zip.addBuffer(Buffer.from(content), path);
  zip.end();
  return buffer(zip.outputStream);
}

export const tarOf = (files: Files) =>
  buffer(
    create(
      { gzip: true },
      Object.entries(files).map(([path, content]) => new WriteEntry({ path }, content)),
    ),
  );

export const OLD = "https://old.example/users/sample";
export const PUBLIC = "https://www.w3.org/ns/activitystreams#Public";

/** An item of a Mastodon archive's outbox. */
export const archived = (id: number, fields = {}) => ({
  id: `${OLD}/statuses/${id}/activity`,
  type: "Create",
  object: {
    id: `${OLD}/statuses/${id}`,
    type: "Note",
    summary: null,
    published: new Date(Date.UTC(2020, 0, 1, 0, id)).toISOString(),
    to: [PUBLIC],
    cc: [`${OLD}/followers`],
    content: `<p>Post ${id}</p>`,
    ...fields,
  },
});

export const outboxOf = (orderedItems: unknown[]) =>
  JSON.stringify({ type: "OrderedCollection", orderedItems });
