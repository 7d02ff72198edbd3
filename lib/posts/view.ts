import { and, eq, inArray, or, sql } from "drizzle-orm";
import { findActors } from "@/lib/accounts/find";
import { Refusal } from "@/lib/config/refusal";
import { db } from "@/lib/db";
import { isAnyOf } from "@/lib/db/batch";
import { isId } from "@/lib/db/columns";
import type { Actor } from "@/lib/db/schema/actors";
import { bookmarks } from "@/lib/db/schema/bookmarks";
import { likes, type Post, posts, votes } from "@/lib/db/schema/posts";
import { type Follow, follows } from "@/lib/db/schema/social";
import { postUri } from "./address";
import { needsTies, type Permissions, permissions } from "./policy";
import { type Viewer, visibleTo } from "./visibility";

/** A post with all that it takes to show it to one viewer. */
export type PostView = Post & {
  author: Actor;
  /** Always set on a Boost. */
  boostOf?: PostView;
  quote?: PostView;
  /** Where the quoted post is, while its author has not agreed. */
  pendingQuoteUrl?: string;
  replyToAuthor?: Actor;
  group?: Actor;
  mentions: Actor[];
  may: Permissions;
  liked: boolean;
  boosted: boolean;
  bookmarked: boolean;
  ownVotes: number[];
};

async function visibleRows(viewer: Viewer, ids: (string | null)[]): Promise<Post[]> {
  const valid = ids.filter(isId);
  if (valid.length === 0) return [];
  return db
    .select()
    .from(posts)
    .where(and(inArray(posts.id, valid), visibleTo(viewer)));
}

type Reaction = { kind: "like" | "boost" | "bookmark" | "vote"; id: string; choice: number };

/** In one query, since a signed-in thread asks three times. */
async function reactionsOf(viewer: Viewer, ids: string[]): Promise<Reaction[]> {
  if (!viewer || ids.length === 0) return [];
  const own = sql`actor_id = ${viewer.id} and ${isAnyOf(sql`post_id`, ids)}`;
  const { rows } = await db.execute<Reaction>(sql`
    select 'vote' as kind, post_id as id, choice from ${votes} where ${own}
    union all select 'like', post_id, 0 from ${likes} where ${own}
    union all select 'bookmark', post_id, 0 from ${bookmarks} where ${own}
    union all select 'boost', boost_of_id, 0 from ${posts}
      where author_id = ${viewer.id} and ${isAnyOf(posts.boostOfId, ids)}`);
  return rows;
}

/** The follows between the viewer and those authors whose policies ask for one. */
async function followsWith(viewer: Viewer, rows: Post[]): Promise<Follow[]> {
  const authorIds = rows.filter(needsTies).map(({ authorId }) => authorId);
  if (!viewer || authorIds.length === 0) return [];
  const [from, to] = [follows.followerId, follows.followeeId];
  const either = or(
    and(eq(from, viewer.id), inArray(to, authorIds)),
    and(eq(to, viewer.id), inArray(from, authorIds)),
  );
  return db.select().from(follows).where(and(follows.accepted, either));
}

/** Completes rows that the viewer may see, in a fixed number of queries. A boost of a hidden post is dropped. */
export async function toViews(viewer: Viewer, rows: Post[]): Promise<PostView[]> {
  const boosted = await visibleRows(
    viewer,
    rows.map((row) => row.boostOfId),
  );
  const linked = await visibleRows(
    viewer,
    [...rows, ...boosted].flatMap((row) => [row.quoteId, row.replyToId]),
  );
  const all = new Map([...rows, ...boosted, ...linked].map((row) => [row.id, row]));
  const actorIds = new Set(
    [...all.values()].flatMap((row) => [row.authorId, row.groupId, ...row.mentionIds]),
  );
  const [found, ties, reactions] = await Promise.all([
    findActors([...actorIds].filter(isId)),
    followsWith(viewer, [...all.values()]),
    reactionsOf(viewer, [...all.keys()]),
  ]);
  const actors = new Map<string | null | undefined, Actor>(found.map((actor) => [actor.id, actor]));

  function toView(id: string | null, quoted = false): PostView | undefined {
    const row = all.get(id ?? "");
    const author = actors.get(row?.authorId);
    if (!row || !author) return undefined;
    const boostOf = toView(row.boostOfId);
    if (row.boostOfId && !boostOf) return undefined;
    const showQuote =
      row.quoteState === "accepted" || (row.quoteState === "pending" && viewer?.id === author.id);
    const quote = quoted ? undefined : toView(row.quoteId, true);
    const own = (kind: Reaction["kind"]) => reactions.filter((one) => one.kind === kind && one.id === id);
    return {
      ...row,
      author,
      boostOf,
      quote: showQuote ? quote : undefined,
      pendingQuoteUrl: quote && row.quoteState === "pending" ? (quote.url ?? postUri(quote)) : undefined,
      may: permissions(row, viewer, {
        followers: ties.some(({ followeeId }) => followeeId === author.id),
        following: ties.some(({ followerId }) => followerId === author.id),
      }),
      replyToAuthor: actors.get(all.get(row.replyToId ?? "")?.authorId),
      group: actors.get(row.groupId),
      mentions: row.mentionIds.flatMap((mentionId) => actors.get(mentionId) ?? []),
      liked: own("like").length > 0,
      boosted: own("boost").length > 0,
      bookmarked: own("bookmark").length > 0,
      ownVotes: own("vote").map(({ choice }) => choice),
    };
  }
  return rows.flatMap((row) => toView(row.id) ?? []);
}

export async function getPosts(viewer: Viewer, ids: string[]): Promise<PostView[]> {
  return toViews(viewer, await visibleRows(viewer, ids));
}

/** Undefined both when it does not exist and when the viewer may not see it. */
export async function getPost(viewer: Viewer, id: string): Promise<PostView | undefined> {
  return (await getPosts(viewer, [id]))[0];
}

/** A post to act on. The id of a boost stands for what it boosts. */
export async function requirePost(viewer: Viewer, id: string): Promise<PostView> {
  const post = await getPost(viewer, id);
  if (!post) throw new Refusal("There is no such post.", 404);
  return post.boostOf ?? post;
}

export async function requireOwnPost(author: Actor, id: string): Promise<PostView> {
  const post = await requirePost(author, id);
  if (post.authorId !== author.id) throw new Refusal("Only its author can change a post.", 403);
  return post;
}
