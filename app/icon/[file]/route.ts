import { Refusal } from "@/lib/config/refusal";
import { route } from "@/lib/net/respond";
import { drawIcon, isIconFile } from "@/lib/site/icon";
import { getSite, iconPath } from "@/lib/site/settings";

/** The latest of each file, so that asking again and again costs no drawing. */
const drawn = new Map<string, { path: string; bytes: Buffer }>();

export const GET = route<{ file: string }>(async (request, { params }) => {
  const { file } = await params;
  if (!isIconFile(file)) throw new Refusal("There is no such icon.", 404);
  const path = iconPath(await getSite(), file);
  if (drawn.get(file)?.path !== path) drawn.set(file, { path, bytes: await drawIcon(file) });
  const isVersioned = path.includes("?") && request.url.endsWith(path);
  const seconds = isVersioned ? 365 * 86_400 : 3_600;
  return new Response(drawn.get(file)?.bytes as BodyInit, {
    headers: {
      "content-type": "image/png",
      "cache-control": `public, max-age=${seconds}, s-maxage=${seconds}`,
      "access-control-allow-origin": "*",
    },
  });
});
