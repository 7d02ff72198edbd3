import { hash } from "node:crypto";
import { LRUCache } from "lru-cache";
import type { Drawing } from "@/components/share/drawing";
import { drawInTurn } from "@/components/share/thread";
import { lightAccent } from "@/lib/site/colours";
import { drawIcon } from "@/lib/site/icon";
import { getSite } from "@/lib/site/settings";
import { SHARE_IMAGE_SIZE } from "./metadata";

/** Kept by what is on them, so that a picture outlives every version that leaves it the same. */
const drawn = new LRUCache<string, Uint8Array<ArrayBuffer>, Drawing>({
  maxSize: 16 * 1024 * 1024,
  sizeCalculation: (png) => png.length,
  ignoreFetchAbort: true,
  fetchMethod: (_key, _stale, { context }) => drawInTurn(context),
});

/** The picture in a link preview. */
export async function shareImage(headline: string, byline: string): Promise<Response> {
  const { name, accent, hasIcon } = await getSite();
  const icon = hasIcon ? `data:image/png;base64,${(await drawIcon("96.png")).toString("base64")}` : undefined;
  const drawing: Drawing = {
    headline,
    byline,
    name,
    icon,
    accent: lightAccent(accent),
    size: SHARE_IMAGE_SIZE,
  };
  const png = await drawn.forceFetch(hash("sha256", JSON.stringify(drawing)), { context: drawing });
  return new Response(png, { headers: { "content-type": "image/png" } });
}
