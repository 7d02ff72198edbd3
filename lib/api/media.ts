import { z } from "zod";
import { parseOrRefuse } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { rateLimit } from "@/lib/db/kv";
import type { Actor } from "@/lib/db/schema/actors";
import type { Attachment } from "@/lib/db/schema/posts";
import { listEmojis } from "@/lib/media/emojis";
import { describeUpload, saveUpload } from "@/lib/media/uploads";
import { type Entity, NO_PICTURE, toEmoji, toMedia } from "./entities";
import { optional, text } from "./params";
import type { Call, Routes } from "./route";

const described = z.object({ description: text });

/** One grey pixel. */
const GREY = Buffer.from(
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAIAAACQd1PeAAAADElEQVR4nGPYsmEFAAQoAg0ynLfMAAAAAElFTkSuQmCC",
  "base64",
);

const bytesOf = async (file: File): Promise<Uint8Array> => new Uint8Array(await file.arrayBuffer());

export async function saveFile(
  actor: Actor,
  file: File,
  options: Parameters<typeof saveUpload>[2],
): Promise<Attachment> {
  await rateLimit("uploads", actor.id, limits.uploadsPerHour, 3600);
  return saveUpload(actor.id, await bytesOf(file), options);
}

async function upload({ actor, params }: Call): Promise<Entity> {
  const { file, thumbnail, description } = parseOrRefuse(
    described.extend({ file: z.file("is needed, as multipart/form-data"), thumbnail: optional(z.file()) }),
    params,
  );
  return toMedia(
    await saveFile(actor, file, { alt: description, poster: thumbnail && (await bytesOf(thumbnail)) }),
  );
}

export const mediaRoutes: Routes = {
  "POST /api/v1/media write:media": upload,
  "POST /api/v2/media write:media": upload,
  "GET /api/v1/media/:id write:media": async ({ actor, id }) => toMedia(await describeUpload(actor.id, id)),
  "PUT /api/v1/media/:id write:media": async ({ actor, id, params }) =>
    toMedia(await describeUpload(actor.id, id, parseOrRefuse(described, params).description)),
  "GET /api/v1/custom_emojis public": async () => (await listEmojis()).map(toEmoji),
  [`GET ${NO_PICTURE} public`]: () =>
    new Response(GREY, {
      headers: { "content-type": "image/png", "cache-control": "public, max-age=604800" },
    }),
};
