import { limits } from "@/lib/config/site";
import type { Attachment } from "@/lib/db/schema/posts";
import { PART_BYTES } from "./formats";
import { frameOf } from "./frame";

async function put(query: Record<string, string>, body: Blob): Promise<Attachment> {
  const response = await fetch(`/api/upload?${new URLSearchParams(query)}`, { method: "PUT", body });
  const answer = await response.json().catch(() => ({}));
  if (!response.ok) throw new Error(answer.error ?? `The upload failed with status ${response.status}.`);
  return answer;
}

/** Sends a file in parts, and returns the id under which the server holds them. */
export async function sendParts(
  file: Blob,
  maxBytes: number,
  onProgress?: (share: number) => void,
): Promise<string> {
  if (file.size > maxBytes) throw new Error(`This file is too large: the limit is ${maxBytes / 2 ** 20} MB.`);
  let id = "";
  for (let part = 0; part === 0 || part * PART_BYTES < file.size; part++) {
    const query = { ...(id && { id }), part: String(part) };
    id = (await put(query, file.slice(part * PART_BYTES, (part + 1) * PART_BYTES))).id ?? "";
    onProgress?.(Math.min(1, ((part + 1) * PART_BYTES) / file.size));
  }
  return id;
}

/** Uploads from the browser. What it throws has a message for the user. */
export async function uploadFile(
  file: Blob,
  use: "attachment" | "avatar" | "banner" = "attachment",
): Promise<Attachment> {
  const poster = file.type.startsWith("video/") ? frameOf(file) : undefined;
  if (file.size <= PART_BYTES && !poster) return put({ use }, file);
  const max = file.type.startsWith("image/") ? limits.imageBytes : limits.videoBytes;
  return put({ use, id: await sendParts(file, max) }, (await poster) ?? new Blob());
}
