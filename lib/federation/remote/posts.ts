import { sql } from "drizzle-orm";
import { isActive } from "@/lib/accounts/address";
import { Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { db } from "@/lib/db";
import { batched, isAnyOf } from "@/lib/db/batch";
import { newId } from "@/lib/db/columns";
import type { Actor } from "@/lib/db/schema/actors";
import { posts } from "@/lib/db/schema/posts";
import { type AuthoredPost, findPost, findPostByUri } from "@/lib/posts/find";
import { insertPost, type NewPost, notifyOfPost } from "@/lib/posts/store";
import { enqueue, transaction } from "@/lib/queue";
import type { Jobs } from "@/lib/queue/jobs";
import { dateOf, ids, type Json, totalOf, typesOf } from "../json";
import { fetchProved, isActor, type Proved } from "../proof";
import { resolveActor } from "./actors";
import { readAudience, readPolicy, readVisibility } from "./audience";
import { readContent } from "./content";
import { merge } from "./merge";
import { quotedUri, readConsent, recheckStamp } from "./quotes";

type Options = {
  /** Saves a query, when the caller may have the author. */
  author?: Actor;
  /** The activity that brought it. A post that we only came across notifies nobody. */
  sentIn?: "Create" | "Update";
  /** How many replies and quotes were followed to get here. */
  depth?: number;
  /** The post that its author has asked to quote in it. */
  quoting?: AuthoredPost;
};

/** A time for ordering: a post from the future would stay on top of every list. */
export function publishedAt(json: Json): Date {
  const date = dateOf(json.published);
  return date && date < new Date() ? date : new Date();
}

async function quotedPost({ id, json }: Proved, depth: number): Promise<AuthoredPost | undefined> {
  const uri = quotedUri(json);
  if (!uri || uri === id) return undefined;
  // The quoted post is a nicety: the quoting one also links to it.
  const found =
    depth < limits.threadDepth ? resolvePost(uri, { depth: limits.threadDepth }) : findPostByUri(uri);
  return found.catch(() => undefined);
}

/** Joins the replies that arrived first to their parent. */
const adoptReplies = batched((parents: { uri: string; id: string }[]) =>
  db.execute(sql`update ${posts} set reply_to_id = parent.id
    from json_to_recordset(${JSON.stringify(parents)}) as parent (uri text, id uuid)
    where ${isAnyOf(
      posts.replyToUri,
      parents.map(({ uri }) => uri),
    )} and reply_to_uri = parent.uri and reply_to_id is null`),
);

/** Stores or refreshes a post, and returns its id. */
export async function storePost(proved: Proved, options: Options = {}): Promise<string> {
  const [{ id: uri, owner, json }, { sentIn, depth = 0 }] = [proved, options];
  if (
    isActor(json) ||
    json.object ||
    typesOf(json).some((type) => /(Authorization|Collection(Page)?)$/.test(type))
  )
    throw new Refusal("That is not a post.");
  const author = options.author?.uri === owner ? options.author : await resolveActor(owner);
  if (!isActive(author)) throw new Refusal("The post's author is blocked or gone.", 403);

  const replyToUri = ids(json.inReplyTo).find((parentUri) => parentUri !== uri);
  const parent = replyToUri ? await findPostByUri(replyToUri) : undefined;
  const quoted = (await quotedPost(proved, depth)) ?? options.quoting;
  const content = readContent(json, uri);
  const [published, revisedAt] = [publishedAt(json), dateOf(json.updated)];
  // PeerTube moves a video's `updated` as it is watched, and others set it a moment after `published`.
  const isEdited =
    content.type !== "Link" && Number(revisedAt) - Number(published) >= (sentIn === "Update" ? 1 : 2000);
  const values: NewPost = {
    ...content,
    ...(quoted && { quoteId: quoted.id, ...(await readConsent(proved, author, quoted)) }),
    id: newId(published),
    uri,
    authorId: author.id,
    visibility: readVisibility(json, author),
    policy: readPolicy(json, author),
    ...(await readAudience(json, author)),
    replyToUri,
    replyToId: parent?.id,
    likesCount: totalOf(json.likes),
    boostsCount: totalOf(json.shares),
    publishedAt: published,
    revisedAt,
    editedAt: isEdited ? revisedAt : undefined,
    quiet: !sentIn,
  };
  const { id, quoteAuthorization: stamp } = await transaction(async (tx) => {
    const post = await insertPost(tx, values);
    if (!post) return merge(tx, proved, values, { isUpdate: sentIn === "Update", parent, quoted });
    if (sentIn) await notifyOfPost(tx, post, parent, quoted);
    if (replyToUri && !parent && depth < limits.threadDepth) {
      const group = new URL(replyToUri).host;
      await enqueue(tx, "fetch-parent", { postId: post.id, depth: depth + 1 }, { group });
    }
    return post;
  });
  await adoptReplies({ uri, id });
  // A copy without the stamp may be an early one, so the stamp's server decides.
  if (stamp && stamp !== values.quoteAuthorization && sentIn !== "Create") await recheckStamp(stamp);
  return id;
}

/** The post with this id, fetched unless it is stored. */
export async function resolvePost(
  uri: string,
  options: Options & { signer?: Actor } = {},
): Promise<AuthoredPost> {
  const post =
    (await findPostByUri(uri)) ??
    (await findPost(await storePost(await fetchProved(uri, options.signer), options)));
  if (!post || post.deletedAt || post.boostOfId) throw new Refusal("That post has been deleted.", 410);
  return post;
}

/** A new post that was only named, or came by way of someone else. It is fetched unless it was delivered already. */
export async function storeByLink(uri: string): Promise<void> {
  if ((await findPostByUri(uri))?.quiet !== false)
    await storePost(await fetchProved(uri), { sentIn: "Create" });
}

export async function fetchParent({ postId, depth }: Jobs["fetch-parent"]): Promise<void> {
  const uri = (await findPost(postId))?.replyToUri;
  if (uri) await adoptReplies({ uri, id: (await resolvePost(uri, { depth })).id });
}
