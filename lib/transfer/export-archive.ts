// An account as Mastodon's archive: actor.json, outbox.json, likes.json and the media, streamed as a zip.
import { Readable } from "node:stream";
import { and, asc, eq, gt, isNull } from "drizzle-orm";
import { ZipFile } from "yazl";
import { actorUri, handleOf } from "@/lib/accounts/address";
import { origin } from "@/lib/config/env";
import { absoluteLinks, escapeHtml } from "@/lib/content/text";
import { db } from "@/lib/db";
import { type Actor, actors } from "@/lib/db/schema/actors";
import { media } from "@/lib/db/schema/media";
import { type Attachment, likes, posts } from "@/lib/db/schema/posts";
import { ACTIVITY_STREAMS } from "@/lib/federation/json";
import { addressing } from "@/lib/federation/objects/post";
import { storage } from "@/lib/media/storage";
import { postUri } from "@/lib/posts/address";
import { findPost } from "@/lib/posts/find";
import { type PostView, toViews } from "@/lib/posts/view";

const pathInArchive = (url: string): string => `media_attachments/files/${url.split("/").at(-1)}`;

const toDocument = ({ url, mediaType, alt, width, height }: Attachment): object => ({
  type: "Document",
  mediaType,
  url: pathInArchive(url),
  name: alt || null,
  width,
  height,
});

// Written by hand, since tools that read Mastodon's archives expect a list where JSON-LD would put a lone value.
async function toActivity(post: PostView): Promise<object> {
  const [id, actor] = [postUri(post), actorUri(post.author)];
  const { tos, ccs } = await addressing(post);
  const common = { published: post.publishedAt, to: tos, cc: ccs };
  if (post.boostOf) return { id, type: "Announce", actor, ...common, object: postUri(post.boostOf) };
  const { poll } = post;
  const parent = await findPost(post.replyToId);
  const content = absoluteLinks(post.html, origin());
  const object = {
    id,
    type: post.type,
    attributedTo: actor,
    ...common,
    inReplyTo: parent ? postUri(parent) : post.replyToUri,
    summary: post.warning,
    ...(post.title && {
      name: post.title,
      summary: escapeHtml(post.summary ?? ""),
      contentWarning: post.warning,
    }),
    sensitive: post.sensitive,
    ...(Object.keys(post.details).length > 0 && { details: post.details }),
    content,
    contentMap: post.language ? { [post.language]: content } : undefined,
    source: { content: post.source, mediaType: "text/markdown" },
    quote: post.quote && postUri(post.quote),
    attachment: post.attachments.map(toDocument),
    image: post.cover ? toDocument(post.cover) : undefined,
    tag: [
      ...post.mentions.map((other) => ({ type: "Mention", href: actorUri(other), name: handleOf(other) })),
      ...post.tags.map((tag) => ({ type: "Hashtag", name: `#${tag}` })),
      ...post.emojis.map(({ shortcode, url }) => ({
        type: "Emoji",
        name: `:${shortcode}:`,
        icon: { type: "Image", url: new URL(url, origin()) },
      })),
    ],
    ...(poll && {
      [poll.multiple ? "anyOf" : "oneOf"]: poll.options.map(({ title, votes }) => ({
        type: "Note",
        name: title,
        replies: { type: "Collection", totalItems: votes },
      })),
      endTime: poll.endsAt,
      votersCount: poll.voters,
    }),
  };
  return { id: `${id}#create`, type: "Create", actor, ...common, object };
}

async function* activitiesOf(actor: Actor): AsyncGenerator<object> {
  for (let after: string | undefined; ; ) {
    const rows = await db
      .select()
      .from(posts)
      .where(
        and(eq(posts.authorId, actor.id), isNull(posts.deletedAt), after ? gt(posts.id, after) : undefined),
      )
      .orderBy(asc(posts.id))
      .limit(200);
    for (const post of await toViews(actor, rows)) yield toActivity(post);
    after = rows.at(-1)?.id;
    if (!after) return;
  }
}

async function* likesOf(actor: Actor): AsyncGenerator<string> {
  const rows = await db
    .select({ id: posts.id, uri: posts.uri, author: actors })
    .from(likes)
    .innerJoin(posts, eq(posts.id, likes.postId))
    .innerJoin(actors, eq(actors.id, posts.authorId))
    .where(eq(likes.actorId, actor.id));
  yield* rows.map(postUri);
}

async function* collection(id: string, items: AsyncIterable<unknown>): AsyncGenerator<string> {
  yield `{"@context":"${ACTIVITY_STREAMS}","id":"${id}","type":"OrderedCollection","orderedItems":[`;
  let count = 0;
  for await (const item of items) yield `${count++ ? "," : ""}\n${JSON.stringify(item)}`;
  yield `\n],"totalItems":${count}}`;
}

const toProfile = (actor: Actor): object => ({
  "@context": ACTIVITY_STREAMS,
  id: actorUri(actor),
  type: actor.type,
  preferredUsername: actor.username,
  name: actor.name,
  summary: absoluteLinks(actor.bioHtml, origin()),
  published: actor.createdAt,
  followers: `${actorUri(actor)}/followers`,
  alsoKnownAs: actor.aliases,
  attachment: actor.fields.map(({ name, html }) => ({ type: "PropertyValue", name, value: html })),
  icon: actor.avatarUrl ? { type: "Image", url: pathInArchive(actor.avatarUrl) } : undefined,
  image: actor.bannerUrl ? { type: "Image", url: pathInArchive(actor.bannerUrl) } : undefined,
  outbox: "outbox.json",
  likes: "likes.json",
});

export async function exportArchive(actor: Actor): Promise<ReadableStream> {
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  // A download that fails must break off, or it would look whole.
  const fail = (error: Error): void => void output.destroy(error);
  const add = (path: string, chunks: AsyncIterable<string | Uint8Array>): void =>
    zip.addReadStreamLazy(path, { compress: path.endsWith(".json") }, (take) =>
      take(null, Readable.from(chunks).on("error", fail)),
    );
  async function* stored(key: string): AsyncGenerator<Uint8Array> {
    const file = await storage().get(key);
    // A file that storage has lost is left empty, so that the rest can still leave.
    if (file.ok) yield* file.body ?? [];
    else if (file.status !== 404) throw new Error(`Storage answered ${file.status} for ${key}.`);
  }
  zip.on("error", fail).addBuffer(Buffer.from(JSON.stringify(toProfile(actor))), "actor.json");
  add("outbox.json", collection("outbox.json", activitiesOf(actor)));
  add("likes.json", collection("likes.json", likesOf(actor)));
  for (const { key, attachment } of await db.select().from(media).where(eq(media.ownerId, actor.id))) {
    // The other rows are previews.
    if (attachment.url.endsWith(key)) add(pathInArchive(key), stored(key));
  }
  zip.end();
  return Readable.toWeb(output) as ReadableStream;
}
