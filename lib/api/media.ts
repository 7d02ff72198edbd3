import { z } from "zod";
import { parseOrRefuse } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { rateLimit } from "@/lib/db/kv";
import { listEmojis } from "@/lib/media/emojis";
import { describeUpload, saveUpload } from "@/lib/media/uploads";
import { type Entity, toEmoji, toMedia } from "./entities";
import { text } from "./params";
import type { Call, Routes } from "./route";

const described = z.object({ description: text });

async function upload({ actor, params }: Call): Promise<Entity> {
  const { file, description } = parseOrRefuse(
    described.extend({ file: z.file("is needed, as multipart/form-data") }),
    params,
  );
  await rateLimit("uploads", actor.id, limits.uploadsPerHour, 3600);
  return toMedia(await saveUpload(actor.id, new Uint8Array(await file.arrayBuffer()), { alt: description }));
}

export const mediaRoutes: Routes = {
  "POST /api/v1/media": upload,
  "POST /api/v2/media": upload,
  "GET /api/v1/media/:id": async ({ actor, id }) => toMedia(await describeUpload(actor.id, id)),
  "PUT /api/v1/media/:id": async ({ actor, id, params }) =>
    toMedia(await describeUpload(actor.id, id, parseOrRefuse(described, params).description)),
  "GET /api/v1/custom_emojis": async () => (await listEmojis()).map(toEmoji),
};
