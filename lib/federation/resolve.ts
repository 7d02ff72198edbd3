import { type Handle, isActive, parseHandle } from "@/lib/accounts/address";
import { findByHandle, findByUri, latestOf } from "@/lib/accounts/find";
import type { Resolver } from "@/lib/accounts/render";
import { origin } from "@/lib/config/env";
import { isRefusal, Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { isDatabaseError } from "@/lib/db/errors";
import { rateLimit } from "@/lib/db/kv";
import type { Actor } from "@/lib/db/schema/actors";
import { storable } from "@/lib/db/text";
import { findPostByUri } from "@/lib/posts/find";
import { getPost, type PostView } from "@/lib/posts/view";
import type { Viewer } from "@/lib/posts/visibility";
import { idOf } from "./json";
import { fetchProved, isActor } from "./proof";
import { resolveActor, storeActor } from "./remote/actors";
import { isGone } from "./remote/fetch";
import { storePost } from "./remote/posts";
import { webFinger } from "./remote/webfinger";

// Look-ups that a user asks for. Only a signed-in user can make the site fetch, and at a limited rate.

type Found = { actor?: Actor; post?: PostView };

async function askServer<T>(who: string, host: string, ask: () => Promise<T>): Promise<T> {
  await rateLimit("look-ups", who, limits.lookupsPerMinute, 60);
  return ask().catch((error: unknown) => {
    if (isRefusal(error) || isDatabaseError(error)) throw error;
    throw new Refusal(`Cannot reach ${host}: ${error instanceof Error ? error.message : error}`);
  });
}

async function lookUpHandle(asker: Viewer, handle: Handle): Promise<Actor | undefined> {
  const { username, host, isGroup } = handle;
  const known = await findByHandle(handle);
  if (!host || !asker || (known && (isGroup || known.type !== "Group"))) return known;
  const found = askServer(asker.id, host, async () => {
    // Lemmy lists the person first and the community last.
    const uri = (await webFinger(username, host)).actorUris.at(isGroup ? -1 : 0);
    return uri ? ((await findByUri(uri)) ?? storeActor(await fetchProved(uri))) : undefined;
  });
  // A stored community stands in unless there is also a person of its name.
  return known ? found.catch(() => known) : found;
}

async function lookUpUrl(viewer: Viewer, asker: Viewer, url: URL): Promise<Found> {
  if (url.origin === origin()) {
    const [, name = "", postId] = url.pathname.replace(/^\/%40/, "/@").split("/");
    const handle = parseHandle(name);
    const post = postId ? await getPost(viewer, postId) : undefined;
    return post ? { post } : { actor: handle && (await findByHandle(handle)) };
  }
  const [actor, post] = await Promise.all([findByUri(url.href), findPostByUri(url.href)]);
  if (actor || post || !asker) return { actor, post: post && (await getPost(viewer, post.id)) };
  // Mastodon shows another server's account at /@name@host, a page that has no JSON.
  const elsewhere = /^\/@[^/@]+@[^/@]+$/.test(url.pathname) && parseHandle(url.pathname.slice(1));
  if (elsewhere) return { actor: await lookUpHandle(asker, elsewhere) };
  return askServer(asker.id, url.host, async () => {
    // A trailing slash is part of some servers' ids, and a slip of the hand on others.
    const proved = await fetchProved(url.href, asker).catch((error: unknown) => {
      if (!isGone(error) || !url.href.endsWith("/")) throw error;
      return fetchProved(url.href.slice(0, -1), asker);
    });
    return isActor(proved.json)
      ? { actor: await storeActor(proved) }
      : { post: await getPost(viewer, await storePost(proved)) };
  });
}

/** Finds an account or a post from a handle or a URL, as people paste them. */
export async function search(viewer: Viewer, query: string, { resolve = true } = {}): Promise<Found> {
  const asker = resolve ? viewer : undefined;
  const pasted = storable(query)
    .replace(/\p{Cf}/gu, "")
    .trim()
    .replace(/^[<("']|[>)"'.,]+$/g, "");
  const handle = parseHandle(pasted);
  const url = idOf(/^[\w.:-]+\/(?!\/)/.test(pasted) ? `https://${pasted}` : pasted)?.replace(/#.*/, "");
  let found: Found = {};
  if (handle) found = { actor: await lookUpHandle(asker, handle) };
  else if (url) found = await lookUpUrl(viewer, asker, new URL(url));
  return found.actor && !isActive(found.actor) ? {} : found;
}

export async function resolveAccount(viewer: Actor, query: string, { fresh = false } = {}): Promise<Actor> {
  const { actor } = await search(viewer, query);
  if (!actor) throw new Refusal(`No account was found for "${query}".`, 404);
  const { uri, host } = actor;
  return fresh && uri && host ? askServer(viewer.id, host, () => resolveActor(uri, { fresh })) : actor;
}

/** Resolves the mentions in what `author` writes. One that cannot be resolved stays plain text. */
export const resolverFor =
  (author: Actor): Resolver =>
  async (handle) => {
    const actor = await lookUpHandle(author, handle).catch((error: unknown) => {
      if (isRefusal(error) && error.status !== 429) return undefined;
      throw error;
    });
    return actor && latestOf(actor);
  };

/** The page on a visitor's own server for an account or post of ours. Only WebFinger is asked, and nothing is stored. */
export async function remoteFollowUrl(visitor: string, target: string): Promise<string> {
  const typed = visitor.trim().replace(/^https?:\/\/([^/]+)\/@?([^/]+)\/?$/i, "$2@$1");
  const handle = parseHandle(typed);
  if (!handle || !/.@/.test(typed))
    throw new Refusal("Enter your full handle, such as @name@example.social.");
  const { username, host } = handle;
  const uri = encodeURIComponent(target);
  if (!host) return `/search?q=${uri}`;
  const { subscribeTemplate } = await askServer("visitors", host, () => webFinger(username, host));
  return idOf(subscribeTemplate?.replace("{uri}", uri)) ?? `https://${host}/authorize_interaction?uri=${uri}`;
}
