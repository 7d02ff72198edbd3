// An archive's outbox.json holds ActivityPub objects, so they are read as a remote post is.
import { Refusal } from "@/lib/config/refusal";
import { htmlToText } from "@/lib/content/text";
import { newId } from "@/lib/db/columns";
import type { Actor } from "@/lib/db/schema/actors";
import { dateOf, idOf, ids, isType, type Json, natural, nodes, text } from "@/lib/federation/json";
import { readVisibility } from "@/lib/federation/remote/audience";
import { readContent } from "@/lib/federation/remote/content";
import { postTypes, typeNamed } from "@/lib/post-types";
import { derivedSummary, detailsSchema } from "@/lib/posts/draft";
import type { NewPost } from "@/lib/posts/store";

export type ArchivedPost = Json & { id: string; published: string };
export type ArchivedFile = { name: string; alt: string };

const MAX_NAME_LENGTH = 500;

/** The post in an item of the outbox, or a refusal that says why it cannot be imported. */
export function postIn(item: Json): ArchivedPost {
  if (isType(item, "Announce"))
    throw new Refusal("It is a boost, and the archive does not hold the boosted post.");
  const [post] = isType(item, "Create") ? nodes(item.object) : [];
  if (!post || !isType(post, ...postTypes.map(({ name }) => name)))
    throw new Refusal("It is not a note, an article or a poll.");
  const [id, published] = [idOf(post), dateOf(post.published ?? item.published)];
  if (!id || id.length > MAX_NAME_LENGTH) throw new Refusal("It has no valid id.");
  if (!published || published > new Date())
    throw new Refusal("Its date is missing, malformed or in the future.");
  return { attributedTo: item.actor, ...post, id, published: published.toISOString() };
}

/** Mastodon writes an attachment as a path, which may start with folders that its archive does not have. */
export const fileName = (path: string): string =>
  path.replace(/^.*(?=media_attachments\/)|^\.?\//, "").slice(0, MAX_NAME_LENGTH);

export const filesIn = (value: unknown): ArchivedFile[] =>
  nodes(value).map((file) => ({ name: fileName(text(file.url) ?? ""), alt: natural(file, "name") ?? "" }));

export const filesOf = (post: ArchivedPost): string[] =>
  [...filesIn(post.attachment), ...filesIn(post.image)].map(({ name }) => name);

/** It makes a second import of a post do nothing, even after the first copy was deleted. */
export const importKey = (id: string): string => `import:${id}`;

/** The post's columns, but for its parent and files. Nobody is addressed, so a direct post is the author's alone. */
export function toColumns(author: Actor, post: ArchivedPost): NewPost {
  const { url: _url, poll, ...content } = readContent(post, post.id);
  // Hashtags lead to this site's pages, since the old server may close.
  const html = content.html.replace(
    /<a href="[^"]*(\/tags\/[^"/]+" class="mention hashtag")/g,
    '<a href="$1',
  );
  const markdown = nodes(post.source).find(({ mediaType }) => mediaType === "text/markdown");
  // Only its author's own followers: a direct post to a Group is addressed to the group's.
  const isOwn = (owner: string): boolean =>
    owner === idOf(post.attributedTo) || post.id.startsWith(`${owner}/`);
  const followersUrl =
    ids(post.to).find((uri) => uri.endsWith("/followers") && isOwn(uri.replace(/\/followers$/, ""))) ?? null;
  const publishedAt = new Date(post.published);
  const isLong = typeNamed(content.type)?.isLong;
  return {
    ...content,
    id: newId(publishedAt),
    authorId: author.id,
    idempotencyKey: importKey(post.id),
    visibility: readVisibility(post, { ...author, followersUrl }),
    publishedAt,
    html,
    source: text(markdown?.content) ?? htmlToText(html),
    summary: isLong ? (content.summary ?? derivedSummary(html)) : null,
    // `contentWarning` and `details` are ours. An Article's `summary` is a summary.
    warning: text(isLong ? post.contentWarning : post.summary),
    details: detailsSchema.safeParse(post.details).data ?? content.details,
    // Its voters know it by its old id, so it cannot stay open.
    poll: poll && {
      ...poll,
      closed: true,
      endsAt: poll.endsAt && new Date(poll.endsAt) < new Date() ? poll.endsAt : post.published,
    },
  };
}
