import { findByUri } from "@/lib/accounts/find";
import { limits } from "@/lib/config/site";
import type { Actor } from "@/lib/db/schema/actors";
import type { Policy, Post, Visibility } from "@/lib/db/schema/posts";
import { idOf, ids, isType, type Json, list, nodes, PUBLIC } from "../json";
import { resolveActor } from "./actors";

const isPublic = (value: unknown): boolean =>
  list(value).some((item) => item === "as:Public" || item === "Public") || ids(value).includes(PUBLIC);

export function readVisibility(json: Json, author: Actor): Visibility {
  if (isPublic(json.to)) return "public";
  if (isPublic(json.cc)) return "unlisted";
  return [...ids(json.to), ...ids(json.cc)].includes(author.followersUrl ?? "") ? "followers" : "direct";
}

const RULES = { reply: "canReply", like: "canLike", boost: "canAnnounce", quote: "canQuote" };

/** A post's `interactionPolicy`. What its author must approve by hand counts as allowed, since one may ask. */
export function readPolicy(json: Json, author: Actor): Policy {
  const [stated = {}] = nodes(json.interactionPolicy);
  const nameOf = (uri: string): string =>
    uri === author.followersUrl ? "followers" : uri === `${author.uri}/following` ? "following" : uri;
  const rules = Object.entries(RULES).flatMap(([interaction, key]) => {
    const [rule] = nodes(stated[key]);
    if (!rule) return [];
    // The last two are older names of the first two.
    const who = [rule.automaticApproval, rule.manualApproval, rule.always, rule.approvalRequired].flatMap(
      list,
    );
    const allowed = [...new Set(ids(who))].slice(0, limits.mentionsPerPost * 2).map(nameOf);
    return [[interaction, isPublic(who) ? ["public"] : allowed]];
  });
  return Object.fromEntries(rules);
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
