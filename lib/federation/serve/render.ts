import { integrateFederation } from "@fedify/next";
import { Refusal } from "@/lib/config/refusal";
import type { Viewer } from "@/lib/posts/visibility";
import { getFederation } from "../federation";
import { ACTIVITY_JSON } from "../json";
import { toWire } from "../wire";

export type Rendered = { status: number; type: string; body: string };

/** The document at one of our addresses, as `viewer` may see it. */
export async function render(url: URL, viewer: Viewer): Promise<Rendered> {
  const handler = integrateFederation(getFederation(), () => viewer);
  const response = await handler(new Request(url, { headers: { accept: ACTIVITY_JSON } }));
  if (response.status === 404) throw new Refusal("There is nothing here.", 404);
  const json = await response.json();
  const body = JSON.stringify(url.pathname.startsWith("/@") ? toWire(json) : json);
  return {
    status: json.type === "Tombstone" ? 410 : response.status,
    type: response.headers.get("content-type") ?? ACTIVITY_JSON,
    body,
  };
}
