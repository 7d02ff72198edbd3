import { and, eq, isNotNull, notInArray, type SQL, sql } from "drizzle-orm";
import type { PgColumn } from "drizzle-orm/pg-core";
import { isActive } from "@/lib/accounts/address";
import { findActor } from "@/lib/accounts/find";
import { limits } from "@/lib/config/site";
import { db } from "@/lib/db";
import { type Actor, actors } from "@/lib/db/schema/actors";
import { posts } from "@/lib/db/schema/posts";
import { follows } from "@/lib/db/schema/social";
import { type AuthoredPost, findPost, findPostByUri } from "@/lib/posts/find";
import { updatePost } from "@/lib/posts/store";
import { isShareable } from "@/lib/posts/visibility";
import type { Jobs } from "@/lib/queue/jobs";
import { storeBoost } from "../inbox/announce";
import { idOf, isType, type Json, nodes, sameOrigin, totalOf } from "../json";
import { fetchProved } from "../proof";
import { storeActor } from "../remote/actors";
import { storePost } from "../remote/posts";
import { type Crawl, inFours, SHALLOW, startCrawl } from "./crawl";
import { once } from "./request";

const { profileMinutes, profilePosts } = limits.backfill;

type Remote = Actor & { uri: string };

/** The post in an item of a collection, fetched from its own id. It must be the account's, or in its community. */
async function listedPost(crawl: Crawl, actor: Remote, item: unknown): Promise<AuthoredPost | undefined> {
  const [node] = nodes(item);
  if (node?.object) return listedPost(crawl, actor, node.object);
  const uri = idOf(item);
  if (!uri || (actor.type !== "Group" && !sameOrigin(uri, actor.uri))) return undefined;
  const fetchIt = async (): Promise<AuthoredPost | undefined> => {
    const listed = await fetchProved(uri);
    // Some outboxes list their activities by id alone.
    const inner = isType(listed.json, "Create") && idOf(listed.json.object);
    return findPost(await storePost(inner ? await fetchProved(inner) : listed, SHALLOW));
  };
  const post = (await findPostByUri(uri)) ?? (await crawl.visit(uri, fetchIt));
  const belongs = post?.uri && [post.authorId, post.groupId].includes(actor.id);
  return belongs && !post.deletedAt && isShareable(post) ? post : undefined;
}

async function fillCounts(crawl: Crawl, actor: Remote, json: Json, outbox?: Json): Promise<void> {
  // Never below the follows that we hold, from which the triggers count down.
  const total = async (collection: unknown, side: PgColumn): Promise<SQL | undefined> => {
    const stated = totalOf(collection) ?? totalOf(await crawl.open(collection, actor.uri));
    if (stated === undefined) return undefined;
    return sql`greatest(${stated}, (select count(*) from ${follows} where ${side} = ${actor.id} and accepted))`;
  };
  const counts = {
    postsCount: totalOf(outbox) ?? actor.postsCount,
    followersCount: await total(json.followers, follows.followeeId),
    followingCount: await total(json.following, follows.followerId),
  };
  await db.update(actors).set(counts).where(eq(actors.id, actor.id));
}

async function fillPins(crawl: Crawl, actor: Remote, featured?: Json): Promise<void> {
  if (!featured) return;
  const items = await crawl.itemsOf(featured, actor.uri, limits.pinnedPosts);
  const found = await inFours(items, (item) => listedPost(crawl, actor, item));
  const pins = found.flatMap((post) => (post?.authorId === actor.id ? post.id : []));
  const unlisted = and(eq(posts.authorId, actor.id), isNotNull(posts.pinnedAt), notInArray(posts.id, pins));
  await db.update(posts).set({ pinnedAt: null }).where(unlisted);
  // The newest pin shows first, so these times keep the collection's order.
  for (const [index, id] of pins.entries())
    await updatePost(db, id, { pinnedAt: new Date(Date.now() - index * 1000) });
}

async function fillPosts(crawl: Crawl, actor: Remote, outbox?: Json): Promise<void> {
  const announceIn = (item: unknown): Json | undefined =>
    nodes(item).find((node) => isType(node, "Announce"));
  // A person's boosts are left out. A community's page consists of them.
  const items = (await crawl.itemsOf(outbox, actor.uri, profilePosts * 2)).filter(
    (item) => actor.type === "Group" || !announceIn(item),
  );
  await inFours(items.slice(0, profilePosts), async (item) => {
    const [post, announce] = [await listedPost(crawl, actor, item), announceIn(item)];
    const id = idOf(announce);
    if (post && id && sameOrigin(id, actor.uri))
      await crawl.visit(id, () =>
        storeBoost(actor, { ...announce, published: post.publishedAt.toISOString() }, post),
      );
  });
}

/** Fetches a remote account's counts, pins and recent posts. */
export function fillProfile({ actorId }: Jobs["fill-profile"]): Promise<void> {
  return once("fill-profile", actorId, profileMinutes, async () => {
    const [crawl, uri] = [startCrawl(), (await findActor(actorId))?.uri];
    const proved = uri && (await crawl.visit(uri, () => fetchProved(uri)));
    if (!proved || proved.id !== uri) return;
    const actor = { ...(await storeActor(proved)), uri };
    if (!isActive(actor)) return;
    const outbox = await crawl.open(proved.json.outbox, uri);
    await fillCounts(crawl, actor, proved.json, outbox);
    await fillPins(crawl, actor, await crawl.open(proved.json.featured, uri));
    await fillPosts(crawl, actor, outbox);
  });
}
