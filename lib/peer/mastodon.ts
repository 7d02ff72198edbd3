// What Mastodon asks of a delivery and makes of a post, read from its source.
import type { Client } from "./client";
import {
  ACTIVITY_STREAMS,
  type Doc,
  demand,
  docOf,
  hostOf,
  idOf,
  isActivityType,
  listOf,
  MAX_BYTES,
  PUBLIC,
  textOf,
} from "./json";
import type { Message, Standard } from "./signatures";

export type Visibility = "public" | "unlisted" | "followers" | "direct";
type Verified = { activity: Doc; signer: string; standard: Standard };

/** Checks a POST to an inbox, and throws the first rule that it breaks. Gives nothing if there is nothing to do. */
export async function verifyDelivery(request: Message, client: Client): Promise<Verified | undefined> {
  const { headers, body = "" } = request;
  demand(headers["content-length"], "Content-Length is missing");
  demand(Buffer.byteLength(body) <= MAX_BYTES, "the body is over 1 MB");
  demand(isActivityType(headers["content-type"]), `the content type is "${headers["content-type"]}"`);
  const activity = docOf(JSON.parse(body));
  const { type, actor, object } = activity;
  // A deleted account's key can no longer be fetched, and a server that never knew it has nothing to delete.
  if (type === "Delete" && idOf(object) === actor && !client.knows(actor)) return undefined;
  const signed = await client.signerOf(request);
  demand(listOf(activity["@context"]).includes(ACTIVITY_STREAMS), "the ActivityStreams context is missing");
  return { activity, ...signed };
}

export function demandOwnIds({ id, type, actor, object }: Doc): void {
  demand(id && hostOf(id) === hostOf(actor), "the activity's id is not on its actor's host");
  if (type === "Create" || type === "Update" || type === "Delete")
    demand(hostOf(object) === hostOf(actor), "the object's id is not on its actor's host");
  if (type === "Create") demand(docOf(object).attributedTo === actor, "attributedTo must be the actor's id");
}

export function visibilityOf({ to, cc }: Doc, followers: string | undefined): Visibility {
  const hasPublic = (list: unknown): boolean =>
    listOf(list).some((id) => id === PUBLIC || id === "as:Public" || id === "Public");
  if (hasPublic(to)) return "public";
  if (hasPublic(cc)) return "unlisted";
  return listOf(to).includes(followers) ? "followers" : "direct";
}

export const isShownWhole = ({ type }: Doc): boolean => type === "Note" || type === "Question";

/** A post of any other type is dropped. */
export const isShown = (post: Doc): boolean =>
  isShownWhole(post) || /^(Article|Page|Event|Image|Audio|Video)$/.test(String(post.type));

/** The warning, and the HTML before it is sanitised. */
export function shownByMastodon(post: Doc): { warning?: string; html?: string } {
  const [name, summary, content] = ["name", "summary", "content"].map(
    (key) => textOf(post[key]) || textOf(Object.values(docOf(post[`${key}Map`]))[0]),
  );
  if (isShownWhole(post)) return { warning: summary, html: content };
  return { html: [name && `<h2>${name}</h2>`, summary, textOf(post.url)].filter(Boolean).join("\n\n") };
}
