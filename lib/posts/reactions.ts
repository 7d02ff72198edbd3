import { and, eq, isNotNull, type SQL } from "drizzle-orm";
import { isLocal } from "@/lib/accounts/address";
import { active } from "@/lib/accounts/find";
import { db } from "@/lib/db";
import { type Cursor, inPage, type Page, pageOrder, rowLimit, toPage } from "@/lib/db/paging";
import { type Actor, actors } from "@/lib/db/schema/actors";
import { likes, type Post, posts } from "@/lib/db/schema/posts";
import { notifications } from "@/lib/db/schema/social";
import { notify, unnotify } from "@/lib/notifications/notify";
import { transaction } from "@/lib/queue";
import { federateInTurn } from "@/lib/queue/turns";
import { requirePermission } from "./policy";
import { insertPost, type NewPost } from "./store";
import { requirePost } from "./view";
import { isShareable, notMutedBy, type Viewer, visibleTo } from "./visibility";

// Each of these is safe to repeat. `remote` carries what another server's activity said.

export async function like(
  actor: Actor,
  id: string,
  remote: { uri?: string; emoji?: string } = {},
): Promise<void> {
  const post = await requirePost(actor, id);
  if (isLocal(actor)) requirePermission(post, "like");
  const { id: postId, authorId } = post;
  const actorId = actor.id;
  await transaction(async (tx) => {
    const [row] = await tx
      .insert(likes)
      .values({ ...remote, postId, actorId })
      .onConflictDoNothing()
      .returning();
    if (!row) return;
    await notify(tx, [authorId], { type: "like", actorId, postId });
    if (isLocal(actor)) await federateInTurn(tx, { kind: "liked", actorId, postId, likeId: row.id });
  });
}

/** Takes back the one of an account's likes that meets `which`. Returns whether there was one. */
export const removeLike = (actor: Actor, which: SQL): Promise<boolean> =>
  transaction(async (tx) => {
    const [row] = await tx
      .delete(likes)
      .where(and(eq(likes.actorId, actor.id), which))
      .returning();
    if (!row) return false;
    const { actorId, postId } = row;
    await unnotify(tx, actorId, ["like"], eq(notifications.postId, postId));
    if (isLocal(actor)) await federateInTurn(tx, { kind: "unliked", actorId, postId, likeId: row.id });
    return true;
  });

export async function unlike(actor: Actor, id: string): Promise<void> {
  await removeLike(actor, eq(likes.postId, (await requirePost(actor, id)).id));
}

export async function boost(actor: Actor, id: string, remote: Partial<NewPost> = {}): Promise<void> {
  const post = await requirePost(actor, id);
  // Its server may have approved a boost by another's account, for all we know.
  if (isLocal(actor) || !isShareable(post)) requirePermission(post, "boost");
  const event = { actorId: actor.id, postId: post.id };
  await transaction(async (tx) => {
    const row = await insertPost(tx, {
      visibility: post.visibility,
      ...remote,
      type: "Boost",
      authorId: actor.id,
      boostOfId: post.id,
    });
    if (!row) return;
    await notify(tx, [post.authorId], { ...event, type: "boost" });
    if (isLocal(actor)) await federateInTurn(tx, { ...event, kind: "boosted", boostId: row.id });
  });
}

/** Takes back the one of an account's boosts that meets `which`. Returns whether there was one. */
export const removeBoost = (actor: Actor, which: SQL): Promise<boolean> =>
  transaction(async (tx) => {
    const own = and(eq(posts.authorId, actor.id), isNotNull(posts.boostOfId));
    const [row] = await tx.delete(posts).where(and(own, which)).returning();
    if (!row?.boostOfId) return false;
    const { authorId: actorId, boostOfId: postId } = row;
    await unnotify(tx, actorId, ["boost"], eq(notifications.postId, postId));
    if (isLocal(actor)) await federateInTurn(tx, { kind: "unboosted", actorId, postId, boostId: row.id });
    return true;
  });

export async function unboost(actor: Actor, id: string): Promise<void> {
  await removeBoost(actor, eq(posts.boostOfId, (await requirePost(actor, id)).id));
}

/** Who liked or boosted a post that the viewer can see. */
export async function reactors(
  viewer: Viewer,
  post: Post,
  kind: "like" | "boost",
  cursor: Cursor = {},
): Promise<Page<Actor>> {
  const [table, actorId, about] =
    kind === "like"
      ? ([likes, likes.actorId, eq(likes.postId, post.id)] as const)
      : ([posts, posts.authorId, and(eq(posts.boostOfId, post.id), visibleTo(viewer))] as const);
  const rows = await db
    .select({ id: table.id, actor: actors })
    .from(table)
    .innerJoin(actors, eq(actors.id, actorId))
    .where(and(about, active, notMutedBy(viewer, actorId), inPage(table.id, cursor)))
    .orderBy(pageOrder(table.id, cursor))
    .limit(rowLimit(cursor));
  return toPage(rows, cursor, (page) => page.map(({ actor }) => actor));
}
