import { origin } from "@/lib/config/env";
import { Refusal } from "@/lib/config/refusal";
import type { Actor } from "@/lib/db/schema/actors";
import { idOf, ids, isType, type Json, list, nodes, sameOrigin } from "./json";
import { fetchObject } from "./remote/fetch";

// Whatever another server says is a claim. Only this file turns one into a `Proved`, and storing takes nothing else.

declare const proof: unique symbol;

/** One document of another server. Use its `id` and `owner`: they were checked, and a second reading might differ. */
export type Proved = Readonly<{
  [proof]: true;
  id: string;
  /** The account that it is, or that wrote it. It is on the same server as `id`. */
  owner: string;
  json: Json;
  /** A fetched document is current. A signed one may have been long on its way. */
  by: "signature" | "fetch";
}>;

export const ACTOR_TYPES: Actor["type"][] = ["Person", "Service", "Group", "Organization", "Application"];

export const isActor = (json: Json): boolean => isType(json, ...ACTOR_TYPES);

/** PeerTube names both a person and a channel. */
const authorOf = (json: Json): string | undefined =>
  idOf(nodes(json.attributedTo).find((node) => isType(node, "Person"))) ??
  ids(json.attributedTo)[0] ??
  idOf(json.actor);

function seal(json: Json, by: Proved["by"]): Proved | undefined {
  const id = idOf(json);
  const owner = isActor(json) ? id : authorOf(json);
  const isSound = id && owner && sameOrigin(id, owner) && !sameOrigin(id, origin());
  return isSound ? ({ id, owner, json, by } as Proved) : undefined;
}

/** The document that is served at its own id. */
export async function fetchProved(url: string, signer?: Actor): Promise<Proved> {
  if (sameOrigin(url, origin())) throw new Refusal("There is no such account or post here.", 404);
  const proved = seal(await fetchObject(url, signer), "fetch");
  if (!proved) throw new Refusal(`The document at ${url} has no owner on its own server.`, 403);
  return proved;
}

/** The first item of a property, if it is embedded and the activity's signer owns it. */
export function signedBy(signer: Actor, value: unknown, activity: Json = {}): Proved | undefined {
  const [object] = nodes(list(value).slice(0, 1));
  if (!object) return undefined;
  // Some servers leave the author and the audience to the activity around the object.
  const audience = object.to || object.cc ? {} : { to: activity.to, cc: activity.cc };
  const proved = seal({ attributedTo: object.actor ?? activity.actor, ...audience, ...object }, "signature");
  return proved?.owner === signer.uri ? proved : undefined;
}
