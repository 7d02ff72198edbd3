import { Add, Create, Delete, Like, Note, Remove, Tombstone, Update } from "@fedify/vocab";
import type { SQL } from "drizzle-orm";
import { requireActor } from "@/lib/accounts/find";
import { Refusal } from "@/lib/config/refusal";
import { type AuthoredPost, findPost } from "@/lib/posts/find";
import { isShareable } from "@/lib/posts/visibility";
import type { ChangeOf } from "@/lib/queue/jobs";
import { activityUri, actorUrl, postUrl } from "../ids";
import { addressing, announceOf, createOf, postObject } from "../objects/post";
import { send, to } from "./send";
import { orUndo } from "./undo";

export async function load(postId: string, { evenDeleted = false } = {}): Promise<AuthoredPost> {
  const post = await findPost(postId);
  if (!post || (post.deletedAt && !evenDeleted)) throw new Refusal("The post has been deleted.");
  return post;
}

async function readersOf(post: AuthoredPost): Promise<SQL[]> {
  const named = to.accounts(...post.mentionIds, post.groupId);
  if (post.visibility === "direct") return [named];
  if (!isShareable(post)) return [named, to.followersOf(post.author)];
  const quotedAuthor = to.accounts((await findPost(post.quoteId))?.authorId ?? null);
  return [
    named,
    quotedAuthor,
    to.followersOf(post.author),
    to.holdersOf(post.id),
    to.likersOf(post.id),
    to.votersIn(post.id),
  ];
}

export async function sendCreate({ postId }: ChangeOf<"post-created">): Promise<void> {
  const post = await load(postId);
  await send(post.author, await createOf(post), ...(await readersOf(post)));
}

export async function sendUpdate({ postId }: ChangeOf<"post-edited">): Promise<void> {
  const post = await load(postId);
  const object = await postObject(post);
  const update = new Update({
    id: activityUri("update"),
    actor: actorUrl(post.author),
    object,
    tos: object.toIds,
    ccs: object.ccIds,
    audience: object.audienceId,
  });
  await send(post.author, update, ...(await readersOf(post)));
}

export async function sendDelete({ postId }: ChangeOf<"post-deleted">): Promise<void> {
  const post = await load(postId, { evenDeleted: true });
  const values = {
    id: activityUri("delete", postId),
    actor: actorUrl(post.author),
    object: new Tombstone({ id: postUrl(post) }),
  };
  await send(post.author, new Delete({ ...values, ...(await addressing(post)) }), ...(await readersOf(post)));
}

export async function sendPin({ postId }: ChangeOf<"post-pinned">): Promise<void> {
  const post = await load(postId);
  const values = {
    id: activityUri("pin"),
    actor: actorUrl(post.author),
    object: postUrl(post),
    target: actorUrl(post.author, "featured"),
  };
  await send(post.author, post.pinnedAt ? new Add(values) : new Remove(values), to.followersOf(post.author));
}

export async function sendBoost({ kind, actorId, postId, boostId }: ChangeOf<"boosted">): Promise<void> {
  const [actor, post] = [await requireActor(actorId), await load(postId)];
  await send(
    actor,
    orUndo(announceOf(actor, boostId, post), kind === "unboosted"),
    to.followersOf(actor),
    to.accounts(post.authorId),
  );
}

export async function sendLike({ kind, actorId, postId, likeId }: ChangeOf<"liked">): Promise<void> {
  const [actor, post] = [await requireActor(actorId), await load(postId)];
  const like = new Like({ id: activityUri("like", likeId), actor: actorUrl(actor), object: postUrl(post) });
  await send(actor, orUndo(like, kind === "unliked"), to.accounts(post.authorId, post.groupId));
}

/** One Create for each choice, with the option's exact text and no content, as Mastodon expects. */
export async function sendVotes({ actorId, postId, choices }: ChangeOf<"voted">): Promise<void> {
  const [actor, post] = [await requireActor(actorId), await load(postId)];
  const [voter, author] = [actorUrl(actor), actorUrl(post.author)];
  for (const choice of choices) {
    const id = new URL(`#votes/${postId}/${choice}`, voter);
    const object = new Note({
      id,
      name: post.poll?.options[choice]?.title,
      attribution: voter,
      to: author,
      replyTarget: postUrl(post),
    });
    await send(
      actor,
      new Create({ id: new URL(`${id}/activity`), actor: voter, to: author, object }),
      to.accounts(post.authorId),
    );
  }
}
