/** Every kind of file that is stored, by extension. A browser runs none of them as a page or script. */
export const MEDIA_TYPES: Record<string, string> = {
  jpg: "image/jpeg",
  png: "image/png",
  gif: "image/gif",
  webp: "image/webp",
  mp4: "video/mp4",
  m4v: "video/mp4",
  mov: "video/quicktime",
  webm: "video/webm",
  weba: "audio/webm",
  mp3: "audio/mpeg",
  m4a: "audio/mp4",
  aac: "audio/aac",
  ogg: "audio/ogg",
  oga: "audio/ogg",
  opus: "audio/ogg",
  flac: "audio/flac",
  wav: "audio/wav",
};

/** What a stored file is called: a random id and an extension. Postgres reads this pattern too. */
export const KEY_PATTERN = `[0-9a-f-]{36}[.](?:${Object.keys(MEDIA_TYPES).join("|")})`;

export const mediaTypeOf = (key: string): string =>
  MEDIA_TYPES[key.slice(key.lastIndexOf(".") + 1)] ?? "application/octet-stream";

export const kindOf = (key: string) => mediaTypeOf(key).split("/")[0] as "image" | "video" | "audio";

export type PictureFormat = "jpg" | "png" | "gif" | "webp";
export type Use = "attachment" | "preview" | "avatar" | "banner" | "emoji";
export type Prepared = { bytes: Uint8Array; extension: string; width?: number; height?: number };

export const PREVIEW_WIDTH = 800;

/** Stays under the 4 MB that Vercel allows a request. */
export const PART_BYTES = 3 * 1024 * 1024;
