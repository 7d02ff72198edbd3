import { and, eq } from "drizzle-orm";
import { db } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { type Post, posts } from "@/lib/db/schema/posts";
import { postUri } from "@/lib/posts/address";
import { type AuthoredPost, findPost } from "@/lib/posts/find";
import { settleQuote } from "@/lib/posts/quotes";
import { getPost } from "@/lib/posts/view";
import { isShareable } from "@/lib/posts/visibility";
import { idOf, isType, type Json, nodes, text } from "../json";
import { fetchProved, type Proved } from "../proof";
import { hasVanished } from "./fetch";

/** The post that a document quotes, in any of the spellings in use. */
export function quotedUri(json: Json): string | undefined {
  const link = nodes(json.tag).find(
    (tag) => isType(tag, "Link") && /(activity|ld)\+json/.test(text(tag.mediaType) ?? ""),
  );
  return idOf([json.quote, json.quoteUrl, json.quoteUri, json._misskey_quote, link?.href]);
}

/** The id of a remote author's stamp of consent, if it is real and about these two posts. */
async function provedStamp(url: string, quoteUri: string, quoted: AuthoredPost): Promise<string | undefined> {
  const { id, owner, json } = await fetchProved(url);
  const isAbout =
    idOf(json.interactingObject) === quoteUri && idOf(json.interactionTarget) === postUri(quoted);
  return isType(json, "QuoteAuthorization") && owner === quoted.author.uri && isAbout ? id : undefined;
}

type Consent = Pick<Post, "quoteState"> & { quoteAuthorization?: string };

/** Whether a remote post may show the post that it quotes. */
export async function readConsent(
  { id, json }: Proved,
  author: Actor,
  quoted: AuthoredPost,
): Promise<Consent> {
  const state = (accepted: unknown): Consent => ({ quoteState: accepted ? "accepted" : "pending" });
  if (quoted.authorId === author.id) return state(true);
  const view = isShareable(quoted) ? await getPost(author, quoted.id) : undefined;
  if (!view || !quoted.uri) return state(view?.may.quote);
  const claimed = idOf(json.quoteAuthorization);
  if (claimed) {
    const quoteAuthorization = await provedStamp(claimed, id, quoted).catch(() => undefined);
    return { ...state(quoteAuthorization), quoteAuthorization };
  }
  // Servers that predate consent send no `quote` and ask nobody. One with no policy is not asked.
  return state(json.quote ? quoted.policy && !quoted.policy.quote : view.may.quote);
}

const stamped = (stamp: string): Promise<Post[]> =>
  db
    .select()
    .from(posts)
    .where(and(eq(posts.quoteAuthorization, stamp), eq(posts.quoteState, "accepted")));

/** Takes away the quotes that `author` allowed with this stamp. */
export async function revokeStamp(stamp: string, author: Actor): Promise<void> {
  for (const quote of await stamped(stamp)) {
    if ((await findPost(quote.quoteId))?.authorId === author.id) await settleQuote(quote.id, undefined);
  }
}

/** Asks a stamp's own server whether it still stands, when someone else says not. Returns whether it is a stamp. */
export async function recheckStamp(stamp: string): Promise<boolean> {
  const quotes = await stamped(stamp);
  if (quotes.length > 0 && (await hasVanished(stamp))) {
    for (const quote of quotes) await settleQuote(quote.id, undefined);
  }
  return quotes.length > 0;
}
