import { isLocal } from "@/lib/accounts/address";
import { findByUri } from "@/lib/accounts/find";
import { Refusal } from "@/lib/config/refusal";
import type { Actor } from "@/lib/db/schema/actors";
import { type AuthoredPost, findPostByUri } from "@/lib/posts/find";
import { idOf, type Json, nodes, sameOrigin } from "../json";
import { authorUriOf } from "../remote/posts";

/** What a handler gets. `actor` is proved to have sent `activity`; whatever else it embeds is only a claim. */
export type Incoming = {
  activity: Json;
  id?: string;
  actor: Actor;
  /** Runs another activity, once it has been verified at its origin. */
  dispatch(activity: Json): Promise<void>;
};

export function requireId(value: unknown): string {
  const id = idOf(value);
  if (!id) throw new Refusal("The activity names no object.");
  return id;
}

export async function localAccount(value: unknown): Promise<Actor> {
  const actor = await findByUri(requireId(value));
  if (!actor || !isLocal(actor)) throw new Refusal("The activity is not about an account here.", 404);
  return actor;
}

export async function knownPost(value: unknown): Promise<AuthoredPost> {
  const post = await findPostByUri(requireId(value));
  if (!post) throw new Refusal("The activity is not about a post that we have.", 404);
  return post;
}

/** The embedded object, if the sender wrote it. Anything else must be fetched from its origin. */
export function ownObject(value: unknown, actor: Actor): Json | undefined {
  const [object] = nodes(value);
  const id = idOf(object);
  return object && id && actor.uri && sameOrigin(id, actor.uri) && authorUriOf(object) === actor.uri
    ? object
    : undefined;
}
