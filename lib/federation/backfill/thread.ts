import { eq } from "drizzle-orm";
import { findActor } from "@/lib/accounts/find";
import { limits } from "@/lib/config/site";
import { db } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { posts } from "@/lib/db/schema/posts";
import { postUri } from "@/lib/posts/address";
import { type AuthoredPost, findPost, findPostByUri } from "@/lib/posts/find";
import { isShareable } from "@/lib/posts/visibility";
import type { Jobs } from "@/lib/queue/jobs";
import { ids } from "../json";
import { fetchProved } from "../proof";
import { fetchParent, storePost } from "../remote/posts";
import { type Crawl, inFours, SHALLOW, startCrawl } from "./crawl";
import { once } from "./request";

const { threadMinutes, threadPosts, threadDepth } = limits.backfill;

/** `parent` is the post whose collection listed it. */
type Step = { uri: string; parent?: string; signer?: Actor };

/** A post and those above it, fetching any that are missing. */
async function lineOf(
  crawl: Crawl,
  post: AuthoredPost | undefined,
  left = limits.threadDepth,
): Promise<AuthoredPost[]> {
  if (!post || left < 0) return [];
  if (post.replyToUri && !post.replyToId)
    await crawl.visit(post.replyToUri, () => fetchParent({ postId: post.id, depth: limits.threadDepth }));
  const parentId = post.replyToId ?? (await findPost(post.id))?.replyToId;
  return [post, ...(await lineOf(crawl, await findPost(parentId), left - 1))];
}

/** Stores a remote post as it is now, and returns the replies that it lists. */
async function refresh(crawl: Crawl, { uri, parent, signer }: Step): Promise<string[]> {
  const proved = await crawl.visit(uri, async () => {
    const fetched = await fetchProved(uri, signer);
    if (parent && !ids(fetched.json.inReplyTo).includes(parent)) return undefined;
    await storePost(fetched, SHALLOW);
    return fetched;
  });
  return proved
    ? ids(await crawl.itemsOf(await crawl.open(proved.json.replies, proved.id), proved.id, threadPosts))
    : [];
}

/** One post's replies: those that its server lists, and those that we hold, whose own replies we may lack. */
async function repliesTo(crawl: Crawl, step: Step): Promise<Step[]> {
  const known = await findPostByUri(step.uri);
  const canFetch = !known || (known.uri && !known.deletedAt && (isShareable(known) || step.signer));
  const listed = canFetch ? await refresh(crawl, step) : [];
  const held = known
    ? await db.select({ id: posts.id }).from(posts).where(eq(posts.replyToId, known.id)).limit(threadPosts)
    : [];
  const stored = (await Promise.all(held.map(({ id }) => findPost(id)))).flatMap((post) => post ?? []);
  return [
    ...listed.map((uri) => ({ uri, parent: step.uri })),
    ...stored.map((post) => ({ uri: postUri(post) })),
  ];
}

/** Fetches the conversation around a post, level by level, with each post's counts and poll. */
export function fillThread({ postId, viewerId }: Jobs["fill-thread"]): Promise<void> {
  return once("fill-thread", postId, threadMinutes, async () => {
    const [crawl, seen] = [startCrawl(), new Set<string>()];
    const viewer = await findActor(viewerId);
    // Only a private post is fetched in the reader's name, so that servers do not learn who reads what.
    let level: Step[] = (await lineOf(crawl, await findPost(postId))).map((post) => ({
      uri: postUri(post),
      signer: isShareable(post) ? undefined : viewer,
    }));
    for (let depth = 0; depth <= threadDepth; depth++) {
      const fresh = level.filter(({ uri }) => seen.size < threadPosts && !seen.has(uri) && seen.add(uri));
      level = (await inFours(fresh, (step) => repliesTo(crawl, step))).flat();
    }
  });
}
