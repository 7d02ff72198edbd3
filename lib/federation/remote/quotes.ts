import type { Actor } from "@/lib/db/schema/actors";
import { postUri } from "@/lib/posts/address";
import type { AuthoredPost } from "@/lib/posts/find";
import { getPost } from "@/lib/posts/view";
import { isShareable } from "@/lib/posts/visibility";
import { idOf, isType, type Json, nodes, sameOrigin, text } from "../json";
import { fetchJson } from "./fetch";

/** The post that a document quotes, in any of the spellings in use. */
export function quotedUri(json: Json): string | undefined {
  const link = nodes(json.tag).find(
    (tag) => isType(tag, "Link") && /(activity|ld)\+json/.test(text(tag.mediaType) ?? ""),
  );
  return idOf([json.quote, json.quoteUrl, json.quoteUri, json._misskey_quote, link?.href]);
}

/** Whether a remote author's stamp of consent is real, and is about these two posts. */
async function isAuthorized(stampUri: string, quoteUri: string, quoted: AuthoredPost): Promise<boolean> {
  const { json, url } = await fetchJson(stampUri, undefined, false);
  return (
    sameOrigin(url, postUri(quoted)) &&
    isType(json, "QuoteAuthorization") &&
    idOf(json.attributedTo) === quoted.author.uri &&
    idOf(json.interactingObject) === quoteUri &&
    idOf(json.interactionTarget) === postUri(quoted)
  );
}

/** Whether a remote post may show the post that it quotes. */
export async function mayQuote(json: Json, author: Actor, quoted: AuthoredPost): Promise<boolean> {
  if (quoted.authorId === author.id) return true;
  if (!isShareable(quoted) || !(await getPost(author, quoted.id))) return false;
  // Our own posts may be quoted by anyone. Servers that predate consent send no `quote`, and ask nobody.
  if (!quoted.uri || !json.quote) return true;
  const stamp = idOf(json.quoteAuthorization);
  return !!stamp && isAuthorized(stamp, idOf(json) ?? "", quoted).catch(() => false);
}
