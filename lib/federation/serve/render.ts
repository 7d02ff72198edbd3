import { integrateFederation } from "@fedify/next";
import { Refusal } from "@/lib/config/refusal";
import type { Viewer } from "@/lib/posts/visibility";
import { getFederation } from "../federation";
import { ACTIVITY_JSON, list, PUBLIC } from "../json";

export type Rendered = { status: number; type: string; body: string };

const LISTS = new Set(["to", "cc", "tag", "attachment", "alsoKnownAs", "automaticApproval"]);

/** JSON-LD may shorten a list to its one item, and Public to `as:Public`. Lemmy takes neither. */
const spellOut = (key: string, value: unknown): unknown =>
  LISTS.has(key) ? list(value).map((item) => (item === "as:Public" ? PUBLIC : item)) : value;

/** The document at one of our addresses, as `viewer` may see it. */
export async function render(url: URL, viewer: Viewer): Promise<Rendered> {
  const handler = integrateFederation(getFederation(), () => viewer);
  const response = await handler(new Request(url, { headers: { accept: ACTIVITY_JSON } }));
  if (response.status === 404) throw new Refusal("There is nothing here.", 404);
  const { "@context": context, ...json } = await response.json();
  const body = JSON.stringify({ "@context": context, ...JSON.parse(JSON.stringify(json), spellOut) });
  return {
    status: json.type === "Tombstone" ? 410 : response.status,
    type: response.headers.get("content-type") ?? ACTIVITY_JSON,
    body,
  };
}
