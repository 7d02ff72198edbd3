import { z } from "zod";
import { currentActor } from "@/lib/accounts/session";
import { parseOrRefuse, Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { newId } from "@/lib/db/columns";
import { rateLimit } from "@/lib/db/kv";
import { PART_BYTES } from "@/lib/media/formats";
import { savePart, takeUpload } from "@/lib/media/parts";
import { saveUpload } from "@/lib/media/uploads";
import { readBody } from "@/lib/net/body";
import { route } from "@/lib/net/respond";

const query = z.object({
  id: z.uuid().optional(),
  part: z.coerce
    .number()
    .int()
    .min(0)
    .max(limits.archiveBytes / PART_BYTES)
    .optional(),
  use: z.enum(["attachment", "avatar", "banner"]).optional(),
});

/**
 * Takes a small file whole, or a large one as numbered parts and then a request with no `part`,
 * whose body may be a poster for a video.
 * It is PUT because a page on another site cannot send that with the user's cookie.
 */
export const PUT = route(async (request) => {
  const actor = await currentActor();
  if (!actor) throw new Refusal("Sign in to upload files.", 401);
  const { id, part, use } = parseOrRefuse(query, Object.fromEntries(new URL(request.url).searchParams));
  if (!id) await rateLimit("uploads", actor.id, limits.uploadsPerHour, 3600);
  const upload = { ownerId: actor.id, uploadId: id ?? newId() };
  const body = await readBody(request, PART_BYTES);
  if (part === undefined) {
    const [file, poster] = id ? [await takeUpload(upload, limits.videoBytes), body] : [body];
    return Response.json(await saveUpload(actor.id, file, { use, poster }));
  }
  await savePart(upload, part, body);
  return Response.json({ id: upload.uploadId });
});
