import { domainToASCII } from "node:url";
import { handleHost, origin } from "@/lib/config/env";
import type { Actor } from "@/lib/db/schema/actors";

type Named = Pick<Actor, "username" | "host"> & { type?: Actor["type"] };
/** On Lemmy a person and a community may share a name. `!name@host` means the community. */
export type Handle = { username: string; host?: string; isGroup?: boolean };

export const isLocal = (actor: Pick<Actor, "host">): boolean => actor.host === null;

export const isActive = (actor: Actor): boolean => !actor.suspendedAt && !actor.deletedAt;

/** `@alice@example.com`, for local and remote accounts alike. */
export const handleOf = (actor: Named): string => `@${actor.username}@${actor.host ?? handleHost()}`;

/** The account's page on this site. */
export const actorPath = ({ username, host, type }: Named): string =>
  `/${host && type === "Group" ? "!" : "@"}${encodeURIComponent(username)}${host ? `@${host}` : ""}`;

/** The account's ActivityPub id. */
export const actorUri = (actor: Actor): string => actor.uri ?? origin() + actorPath(actor);

/** Reads `alice`, `@alice@host`, `!books@host` or `acct:alice@host`. This site's own hosts are dropped. */
export function parseHandle(text: string): Handle | undefined {
  const [, username, domain, port = ""] =
    /^(?:acct:|[@!])?([\p{L}\p{M}\p{N}_.~-]+)(?:@([^\s@/\\:?#%]+)(:\d{1,5})?)?$/iu.exec(text.trim()) ?? [];
  if (!username) return undefined;
  if (!domain) return { username };
  const host = domainToASCII(domain) + port;
  if (host === port) return undefined;
  if (host === handleHost() || host === new URL(origin()).host) return { username };
  return text.trim().startsWith("!") ? { username, host, isGroup: true } : { username, host };
}
