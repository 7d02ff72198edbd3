import { actorUri } from "@/lib/accounts/address";
import { origin } from "@/lib/config/env";
import { isId, newId } from "@/lib/db/columns";
import type { Actor } from "@/lib/db/schema/actors";
import { postUri } from "@/lib/posts/address";
import type { AuthoredPost } from "@/lib/posts/find";

// Fedify's vocabulary takes URL objects.

export const actorUrl = (actor: Actor, ...path: string[]): URL =>
  new URL([actorUri(actor), ...path].join("/"));

export const keyUrl = (actor: Actor): URL => new URL("#main-key", actorUri(actor));

export const postUrl = (post: AuthoredPost, ...path: string[]): URL =>
  new URL([postUri(post), ...path].join("/"));

/** The id of an activity that has no page. It is a plain path, since Lemmy refuses a fragment. */
export const activityUri = (kind: string, id: string = newId()): URL =>
  new URL(`/activities/${kind}/${id}`, origin());

/** The row behind one of our own activities, when a peer answers it. */
export function localActivityId(kind: string, uri: string | undefined): string | undefined {
  const id = uri?.split("/").at(-1);
  return isId(id) && uri === activityUri(kind, id).href ? id : undefined;
}
