import { sql } from "drizzle-orm";
import {
  type AnyPgColumn,
  boolean,
  index,
  integer,
  jsonb,
  pgTable,
  primaryKey,
  text,
  unique,
  uniqueIndex,
  uuid,
} from "drizzle-orm/pg-core";
import { counter, id, now, time } from "../columns";
import { actorId, actors, type Emoji } from "./actors";

export const VISIBILITIES = ["public", "unlisted", "followers", "direct"] as const;
export type Visibility = (typeof VISIBILITIES)[number];

/** A name from `lib/post-types`, or Lemmy's "Page", or "Boost", or "Link" for a remote type that we do not know. */
export type PostType = string;

export type Attachment = {
  /** The `media` row, for a local upload. */
  id?: string;
  kind: "image" | "video" | "audio" | "file";
  /** A path when the file is on this site's disk. */
  url: string;
  /** A small copy of a large local image, or a video's poster. */
  previewUrl?: string;
  mediaType: string;
  alt: string;
  width?: number;
  height?: number;
  blurhash?: string;
};
export type LinkCard = { url: string; title: string; description: string; imageUrl?: string };
export type Poll = {
  multiple: boolean;
  options: { title: string; votes: number }[];
  voters: number;
  /** ISO 8601. A remote poll may have no end. */
  endsAt: string | null;
  closed: boolean;
};

export type Interaction = "reply" | "like" | "boost" | "quote";
/** Who may do each thing: "public", "followers", "following" or accounts' ids. With no rule, anyone may. */
export type Policy = Partial<Record<Interaction, string[]>>;

/** The fields of a post type that you add, such as an event's start. See docs/recipes.md. */
export type Details = Record<string, string | undefined>;

const optionalPostId = (onDelete: "cascade" | "set null") =>
  uuid().references((): AnyPgColumn => posts.id, { onDelete });

/** Every post and boost, local and remote. A local one has no `uri`. A deleted one stays, emptied. */
export const posts = pgTable(
  "posts",
  {
    id: id(),
    type: text().$type<PostType>().notNull(),
    authorId: actorId(),
    uri: text().unique(),
    url: text(),
    visibility: text().$type<Visibility>().notNull(),
    /** Accounts that are mentioned or addressed: they may read it whatever its visibility. */
    mentionIds: uuid().array().notNull().default([]),
    /** The community that it was posted to. */
    groupId: uuid().references(() => actors.id, { onDelete: "set null" }),

    /** Plain text, as are `summary` and `warning`. */
    title: text(),
    summary: text(),
    warning: text(),
    sensitive: boolean().notNull().default(false),
    language: text(),
    /** Markdown, for local posts. */
    source: text().notNull().default(""),
    /** Rendered or sanitised before it is stored, so it is safe to show. */
    html: text().notNull().default(""),
    tags: text().array().notNull().default([]),
    emojis: jsonb().$type<Emoji[]>().notNull().default([]),
    attachments: jsonb().$type<Attachment[]>().notNull().default([]),
    cover: jsonb().$type<Attachment>(),
    card: jsonb().$type<LinkCard>(),
    poll: jsonb().$type<Poll>(),
    details: jsonb().$type<Details>().notNull().default({}),
    /** Null on a post that was stored before policies were read. */
    policy: jsonb().$type<Policy>(),

    boostOfId: optionalPostId("cascade"),
    replyToId: optionalPostId("set null"),
    /** Set on remote replies, so that one can find its parent whichever arrives first. */
    replyToUri: text(),
    quoteId: optionalPostId("set null"),
    quoteState: text().$type<"pending" | "accepted" | "rejected">(),
    /** The stamp by which a remote author allowed the quote. */
    quoteAuthorization: text(),

    // Triggers keep these: see the migration named "counters".
    repliesCount: counter(),
    likesCount: counter(),
    boostsCount: counter(),

    idempotencyKey: text(),
    publishedAt: now(),
    editedAt: time(),
    /** Its `updated` on the wire, which also moves for changes that are no edit. */
    revisedAt: time(),
    /** It was fetched, not delivered, so nobody has been told of it. */
    quiet: boolean().notNull().default(false),
    pinnedAt: time(),
    /** When the author of its parent hid this reply. */
    hiddenAt: time(),
    /** When its community's moderators removed it. */
    removedAt: time(),
    deletedAt: time(),
  },
  (table) => {
    const only = (column: AnyPgColumn) => sql`${column} is not null`;
    return [
      index("posts_by_author").on(table.authorId, table.id),
      index("posts_articles").on(table.authorId, table.id).where(sql`${table.type} = 'Article'`),
      index("posts_media").on(table.authorId, table.id).where(sql`${table.attachments} <> '[]'`),
      index("posts_pinned").on(table.authorId).where(only(table.pinnedAt)),
      index("posts_local").on(table.id).where(sql`${table.uri} is null`),
      index("posts_direct").on(table.id).where(sql`${table.visibility} = 'direct'`),
      index("posts_replies").on(table.replyToId, table.id).where(only(table.replyToId)),
      index("posts_orphans")
        .on(table.replyToUri)
        .where(sql`${table.replyToId} is null and ${only(table.replyToUri)}`),
      index("posts_quotes").on(table.quoteId).where(only(table.quoteId)),
      index("posts_stamps").on(table.quoteAuthorization).where(only(table.quoteAuthorization)),
      uniqueIndex("posts_boosts").on(table.boostOfId, table.authorId).where(only(table.boostOfId)),
      uniqueIndex("posts_idempotency")
        .on(table.authorId, table.idempotencyKey)
        .where(only(table.idempotencyKey)),
    ];
  },
);

export type Post = typeof posts.$inferSelect;

/** What is left of a deleted post. */
export const emptied = (): Partial<Post> => ({
  deletedAt: new Date(),
  source: "",
  html: "",
  title: null,
  summary: null,
  warning: null,
  tags: [],
  attachments: [],
  cover: null,
  card: null,
  poll: null,
  details: {},
  pinnedAt: null,
});

export const postId = () =>
  uuid()
    .notNull()
    .references(() => posts.id, { onDelete: "cascade" });

/** `posts.tags` again, lower-cased, so that a hashtag page reads in order from an index. */
export const postTags = pgTable("post_tags", { tag: text().notNull(), postId: postId() }, (table) => [
  primaryKey({ columns: [table.tag, table.postId] }),
  index().on(table.postId),
]);

export const likes = pgTable(
  "likes",
  { id: id(), postId: postId(), actorId: actorId(), uri: text(), emoji: text() },
  (table) => [unique().on(table.postId, table.actorId), index().on(table.actorId, table.uri)],
);

export const votes = pgTable(
  "votes",
  { postId: postId(), actorId: actorId(), choice: integer().notNull() },
  (table) => [primaryKey({ columns: [table.postId, table.actorId, table.choice] })],
);
