import { findByUri } from "@/lib/accounts/find";
import { limits } from "@/lib/config/site";
import type { Actor } from "@/lib/db/schema/actors";
import type { Post, Visibility } from "@/lib/db/schema/posts";
import { idOf, ids, isType, type Json, list, nodes, PUBLIC } from "../json";
import { resolveActor } from "./actors";

const isPublic = (value: unknown): boolean =>
  list(value).some((item) => item === "as:Public" || item === "Public") || ids(value).includes(PUBLIC);

export function readVisibility(json: Json, author: Actor): Visibility {
  if (isPublic(json.to)) return "public";
  if (isPublic(json.cc)) return "unlisted";
  return [...ids(json.to), ...ids(json.cc)].includes(author.followersUrl ?? "") ? "followers" : "direct";
}

/** The known accounts that a post mentions or addresses, and the community that it is posted to. */
export async function readAudience(json: Json, author: Actor): Promise<Pick<Post, "mentionIds" | "groupId">> {
  const mentions = nodes(json.tag).flatMap((tag) => (isType(tag, "Mention") && idOf(tag.href)) || []);
  const uris = new Set([...mentions, ...ids(json.to), ...ids(json.cc)]);
  for (const nobody of [PUBLIC, author.followersUrl, author.uri]) uris.delete(nobody ?? "");
  const known = (await Promise.all([...uris].slice(0, limits.mentionsPerPost * 2).map(findByUri))).flatMap(
    (actor) => actor ?? [],
  );
  const audience = idOf(json.audience);
  const named =
    audience && audience !== PUBLIC ? await resolveActor(audience).catch(() => undefined) : undefined;
  return {
    mentionIds: [...new Set(known.filter(({ type }) => type !== "Group").map(({ id }) => id))],
    groupId: [named, ...known].find((actor) => actor?.type === "Group")?.id ?? null,
  };
}
