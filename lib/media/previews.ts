import type { Attachment } from "@/lib/db/schema/posts";
import { kindOf, PREVIEW_WIDTH, type Prepared } from "./formats";
import { prepareFile } from "./prepare";
import { storeFile } from "./storage";

type Previews = Pick<Attachment, "previewUrl" | "blurhash"> & { key?: string };

/** Stores a wide picture's small copy, or a video's poster, and makes the blurhash. */
export async function storePreview(file: Prepared, poster?: Uint8Array): Promise<Previews> {
  const kind = kindOf(file.extension);
  if (kind === "audio") return {};
  const { blurhashOf, plainPoster } = await import("./picture");
  if (kind === "image" && (file.width ?? 0) <= PREVIEW_WIDTH)
    return { blurhash: await blurhashOf(file.bytes) };
  const picture = kind === "image" ? file.bytes : poster?.length ? poster : await plainPoster(file);
  const preview = await prepareFile(picture, "preview");
  const blurhash = await blurhashOf(preview.bytes);
  const { key, url } = await storeFile(preview);
  return { key, previewUrl: url, blurhash };
}
