import type { Federation } from "@fedify/fedify";
import { Activity, Object as AnyObject, QuoteAuthorization, Tombstone } from "@fedify/vocab";
import { type AuthoredPost, findPost, wasDeleted } from "@/lib/posts/find";
import { publicReplies } from "@/lib/posts/responses";
import { getPost, type PostView } from "@/lib/posts/view";
import type { Viewer } from "@/lib/posts/visibility";
import { pinnedPosts, profilePosts } from "@/lib/timelines/lists";
import { actorUrl, postUrl } from "../ids";
import { activityOf, postObject, stampOf } from "../objects/post";
import { servedAccount } from "./actors";

type Path = Record<"identifier" | "id", string>;

async function servedPost(viewer: Viewer, { identifier, id }: Path): Promise<PostView | undefined> {
  const author = await servedAccount(identifier);
  const post = await getPost(viewer, id);
  return post?.authorId === author.id ? post : undefined;
}

/** Fedify takes a bare id as an item, though its types do not say so. */
const byId = (post: AuthoredPost): AnyObject => postUrl(post) as unknown as AnyObject;

export function servePosts(federation: Federation<Viewer>): void {
  federation.setObjectDispatcher(AnyObject, "/@{identifier}/{id}", async ({ data: viewer }, path) => {
    const post = await servedPost(viewer, path);
    if (post) return post.boostOf ? activityOf(post) : postObject(post);
    const author = await servedAccount(path.identifier);
    return (await wasDeleted(viewer, author, path.id))
      ? new Tombstone({ id: actorUrl(author, path.id) })
      : null;
  });

  federation.setObjectDispatcher(Activity, "/@{identifier}/{id}/activity", async ({ data: viewer }, path) => {
    const post = await servedPost(viewer, path);
    return post ? activityOf(post) : null;
  });

  federation.setObjectDispatcher(
    QuoteAuthorization,
    "/@{identifier}/{id}/quotes/{quoteId}",
    async ({ data: viewer }, path) => {
      const [quoted, quote] = [await servedPost(viewer, path), await findPost(path.quoteId)];
      if (!quoted || quote?.quoteId !== quoted.id || quote.quoteState !== "accepted" || quote.deletedAt)
        return null;
      return stampOf(quoted, quote);
    },
  );

  // The same for every reader, so a private post has none.
  federation
    .setCollectionDispatcher(
      "replies",
      AnyObject,
      "/@{identifier}/{id}/replies",
      async (_context, path, cursor) => {
        const post = await servedPost(undefined, path);
        if (!post || post.boostOf) return null;
        const { items, next } = await publicReplies(post, cursor || undefined);
        return { items: items.map(byId), nextCursor: next };
      },
    )
    .setFirstCursor(async (_context, path) => ((await servedPost(undefined, path)) ? "" : null));

  federation
    .setOutboxDispatcher("/@{identifier}/outbox", async ({ data: viewer }, username, cursor) => {
      const { items, next } = await profilePosts(viewer, await servedAccount(username), "posts", {
        before: cursor ?? undefined,
      });
      return { items: await Promise.all(items.map(activityOf)), nextCursor: next };
    })
    .setCounter(async (_context, username) => (await servedAccount(username)).postsCount)
    .setFirstCursor(() => "");

  federation.setFeaturedDispatcher("/@{identifier}/featured", async (_context, username) => {
    const pinned = await pinnedPosts(undefined, await servedAccount(username));
    // Bare ids, because Mastodon skips an embedded item that is not a Note.
    return { items: pinned.map(byId) };
  });
}
