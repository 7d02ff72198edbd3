import { actorPath } from "@/lib/accounts/address";
import { origin } from "@/lib/config/env";
import type { Actor } from "@/lib/db/schema/actors";

type Addressed = { id: string; uri: string | null; author: Actor };

/** The post's page on this site. */
export const postPath = (post: Omit<Addressed, "uri">): string => `${actorPath(post.author)}/${post.id}`;

/** The post's ActivityPub id. */
export const postUri = (post: Addressed): string => post.uri ?? origin() + postPath(post);

/** The id in the address of a post's page on this site. */
export function localPostId(uri: string): string | undefined {
  return uri.startsWith(`${origin()}/@`)
    ? /^\/@[^/]+\/([\w-]{36})$/.exec(new URL(uri).pathname)?.[1]
    : undefined;
}
