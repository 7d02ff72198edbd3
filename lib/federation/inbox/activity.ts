import { isLocal } from "@/lib/accounts/address";
import { findByUri } from "@/lib/accounts/find";
import { Refusal } from "@/lib/config/refusal";
import type { Actor } from "@/lib/db/schema/actors";
import { type AuthoredPost, findPostByUri } from "@/lib/posts/find";
import { idOf, type Json } from "../json";
import { fetchProved, type Proved, signedBy } from "../proof";

/** What a handler gets. `actor` is proved to have sent `activity`; whatever else it embeds is only a claim. */
export type Incoming = {
  activity: Json;
  id?: string;
  actor: Actor;
  /** Runs an activity that this one led to. */
  dispatch(activity: Proved): Promise<void>;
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

/** The first item of a property: as embedded if the sender owns it, or else as its own server has it. */
export async function provedObject(value: unknown, { activity, actor }: Incoming): Promise<Proved> {
  return signedBy(actor, value, activity) ?? fetchProved(requireId(value));
}
