import { and, eq, sql } from "drizzle-orm";
import { db } from "@/lib/db";
import { newId } from "@/lib/db/columns";
import type { Actor } from "@/lib/db/schema/actors";
import { type Post, posts } from "@/lib/db/schema/posts";
import { findPost, findPostByUri } from "@/lib/posts/find";
import { boost } from "@/lib/posts/reactions";
import { updatePost } from "@/lib/posts/store";
import { idOf, isType, type Json, list, nodes } from "../json";
import { readVisibility } from "../remote/audience";
import { publishedAt, storePost } from "../remote/posts";
import { type Incoming, provedObject, requireId } from "./activity";
import { enact } from "./ledger";
import { moderate } from "./moderate";
import { relay } from "./relay";

/** Stores `actor`'s Announce of a post. Its id must be on the actor's server. */
export async function storeBoost(actor: Actor, announce: Json, post: Post): Promise<void> {
  // A community announces each comment too. Those belong in their thread, not in the timeline.
  if (actor.type === "Group" && (post.replyToUri || post.replyToId || post.removedAt)) return;
  const [at, visibility] = [publishedAt(announce), readVisibility(announce, actor)];
  await boost(actor, post.id, {
    id: newId(at),
    uri: requireId(announce),
    publishedAt: at,
    visibility: visibility === "direct" ? "followers" : visibility,
  });
}

/** A community passing on what a member or a moderator did. Returns the post, if that was a new one. */
async function relayed(inner: Json, { actor, dispatch }: Incoming): Promise<Post | undefined> {
  if (await moderate(actor, inner)) return undefined;
  await relay(inner, dispatch);
  return isType(inner, "Create") ? findPostByUri(idOf(inner.object) ?? "") : undefined;
}

async function announced(incoming: Incoming): Promise<Post | undefined> {
  const [claim] = list(incoming.activity.object);
  const [embedded] = nodes(claim);
  if (embedded?.object) return relayed(embedded, incoming);
  const known = await findPostByUri(requireId(claim));
  if (known) return known;
  const proved = await provedObject(claim, incoming);
  if (proved.json.object) return relayed(proved.json, incoming);
  const post = await findPost(await storePost(proved));
  // Its server's total has this boost in it, which is about to be counted again.
  if (post?.boostsCount) await updatePost(db, post.id, { boostsCount: post.boostsCount - 1 });
  return post;
}

export async function onAnnounce(incoming: Incoming): Promise<void> {
  const [{ activity, id, actor }, post] = [incoming, await announced(incoming)];
  if (!post) return;
  const store = (): Promise<void> => storeBoost(actor, activity, post);
  // A community announces each post twice, and undoes neither.
  if (actor.type === "Group") return store();
  // The id may be taken, by the empty row that its Delete left.
  const isFree = sql`not exists (select from ${posts} other where other.uri = ${id} and other.id <> ${posts.id})`;
  await enact(
    actor,
    id,
    posts,
    and(eq(posts.authorId, actor.id), eq(posts.boostOfId, post.id), isFree),
    store,
  );
}
