import { eq, sql } from "drizzle-orm";
import { isActive } from "@/lib/accounts/address";
import { origin } from "@/lib/config/env";
import { Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { type Db, db } from "@/lib/db";
import { batched, isAnyOf } from "@/lib/db/batch";
import { newId } from "@/lib/db/columns";
import type { Actor } from "@/lib/db/schema/actors";
import { type Poll, type Post, posts, votes } from "@/lib/db/schema/posts";
import { type AuthoredPost, findPost, findPostByUri } from "@/lib/posts/find";
import { sameChoices } from "@/lib/posts/polls";
import { insertPost, lockPost, type NewPost, notifyOfPost, updatePost } from "@/lib/posts/store";
import { enqueue, transaction } from "@/lib/queue";
import type { Jobs } from "@/lib/queue/jobs";
import { dateOf, idOf, ids, isType, type Json, nodes, sameOrigin } from "../json";
import { isActor, resolveActor } from "./actors";
import { readAudience, readVisibility } from "./audience";
import { readContent } from "./content";
import { fetchObject } from "./fetch";
import { mayQuote, quotedUri } from "./quotes";

type Options = {
  /** The author, when the caller already has it. */
  author?: Actor;
  /** It came in an Update, so it counts as an edit even without an `updated` time. */
  isUpdate?: boolean;
  /** How many replies and quotes were followed to get here. */
  depth?: number;
};

/** PeerTube names both a person and a channel. */
export const authorUriOf = (json: Json): string | undefined =>
  idOf(nodes(json.attributedTo).find((node) => isType(node, "Person"))) ??
  ids(json.attributedTo)[0] ??
  idOf(json.actor);

/** A time for ordering: a post from the future would stay on top of every list. */
export function publishedAt(json: Json): Date {
  const date = dateOf(json.published);
  return date && date < new Date() ? date : new Date();
}

async function readQuote(
  json: Json,
  author: Actor,
  depth: number,
): Promise<{ quoted?: Post; columns: Partial<Post> }> {
  const uri = quotedUri(json);
  if (!uri || uri === idOf(json)) return { columns: {} };
  // The quoted post is a nicety: the quoting one also links to it.
  const quoted = await (depth < limits.threadDepth
    ? resolvePost(uri, { depth: limits.threadDepth })
    : findPostByUri(uri)
  ).catch(() => undefined);
  if (!quoted) return { columns: {} };
  if (!(await mayQuote(json, author, quoted)))
    return { columns: { quoteId: quoted.id, quoteState: "pending" } };
  return {
    quoted,
    columns: {
      quoteId: quoted.id,
      quoteState: "accepted",
      quoteAuthorization: idOf(json.quoteAuthorization),
    },
  };
}

const total = (poll: Poll): number => poll.options.reduce((sum, option) => sum + option.votes, 0);

/** Takes from a second copy of a post only what is newer, since copies arrive in any order. */
async function merge(tx: Db, id: string, next: NewPost, isUpdate: boolean): Promise<void> {
  const old = await lockPost(tx, id);
  if (!old) return;
  if (old.authorId !== next.authorId) throw new Refusal("Only its author can change a post.", 403);
  const {
    id: _id,
    publishedAt: _at,
    visibility: _visibility,
    replyToId: _to,
    replyToUri: _uri,
    ...edit
  } = next;
  const { poll, quoteId, quoteState, quoteAuthorization, ...content } = edit;
  const isNewer = next.editedAt ? next.editedAt > (old.editedAt ?? 0) : isUpdate && !old.editedAt;
  const change: Partial<NewPost> = isNewer ? { ...content, poll } : {};
  if (old.poll && poll && sameChoices(old.poll, poll)) {
    change.poll = {
      ...(total(poll) >= total(old.poll) ? poll : old.poll),
      closed: poll.closed || old.poll.closed,
    };
  } else if (old.poll && isNewer) await tx.delete(votes).where(eq(votes.postId, id));
  if (quoteState === "accepted" && old.quoteState !== "rejected")
    Object.assign(change, { quoteId, quoteState, quoteAuthorization });
  if (Object.keys(change).length > 0) await updatePost(tx, id, change);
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

/** Stores or refreshes a post, and returns its id. The caller has made sure that it comes from its own server. */
export async function storePost(
  json: Json,
  { author: given, isUpdate = false, depth = 0 }: Options = {},
): Promise<string> {
  const [uri, authorUri] = [idOf(json), authorUriOf(json)];
  if (!uri || !authorUri || isActor(json) || json.object) throw new Refusal("That is not a post.");
  if (!sameOrigin(uri, authorUri) || sameOrigin(uri, origin()))
    throw new Refusal("The post is not on its author's server.", 403);
  const author = given ?? (await resolveActor(authorUri));
  if (!isActive(author)) throw new Refusal("The post's author is blocked or gone.", 403);

  const replyToUri = ids(json.inReplyTo).find((parentUri) => parentUri !== uri);
  const parent = replyToUri ? await findPostByUri(replyToUri) : undefined;
  const { quoted, columns } = await readQuote(json, author, depth);
  const [published, updated] = [publishedAt(json), dateOf(json.updated)];
  const values: NewPost = {
    ...readContent(json, uri),
    ...(await readAudience(json, author)),
    ...columns,
    id: newId(published),
    uri,
    authorId: author.id,
    visibility: readVisibility(json, author),
    replyToUri,
    replyToId: parent?.id,
    publishedAt: published,
    editedAt: updated && (isUpdate || updated > published) ? updated : undefined,
  };
  const id = await transaction(async (tx) => {
    const post = await insertPost(tx, values);
    if (!post) {
      const [{ id = "" } = {}] = await tx.select({ id: posts.id }).from(posts).where(eq(posts.uri, uri));
      await merge(tx, id, values, isUpdate);
      return id;
    }
    await notifyOfPost(tx, post, parent, quoted);
    if (replyToUri && !parent && depth < limits.threadDepth) {
      await enqueue(
        tx,
        "fetch-parent",
        { postId: post.id, depth: depth + 1 },
        { group: new URL(replyToUri).host },
      );
    }
    return post.id;
  });
  await adoptReplies({ uri, id });
  return id;
}

/** The post with this id, fetched unless it is stored. */
export async function resolvePost(
  uri: string,
  options: { depth?: number; signer?: Actor } = {},
): Promise<AuthoredPost> {
  const post =
    (await findPostByUri(uri)) ??
    (await findPost(await storePost(await fetchObject(uri, options.signer), options)));
  if (!post || post.deletedAt) throw new Refusal("That post has been deleted.", 410);
  return post;
}

export async function fetchParent({ postId, depth }: Jobs["fetch-parent"]): Promise<void> {
  const uri = (await findPost(postId))?.replyToUri;
  if (uri) await adoptReplies({ uri, id: (await resolvePost(uri, { depth })).id });
}
