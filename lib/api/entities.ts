// Our rows in the shapes of https://docs.joinmastodon.org/entities/
import { actorUri, handleOf, isLocal } from "@/lib/accounts/address";
import { origin } from "@/lib/config/env";
import { absoluteLinks, escapeHtml } from "@/lib/content/text";
import type { Actor, Emoji } from "@/lib/db/schema/actors";
import type { Attachment } from "@/lib/db/schema/posts";
import { postUri } from "@/lib/posts/address";
import { isOver } from "@/lib/posts/polls";
import type { PostView } from "@/lib/posts/view";

export type Entity = Record<string, unknown>;

/** Apps need a picture for every account and video. Some know a stand-in by this file name. */
export const NO_PICTURE = "/api/v1/missing.png";

const absolute = (url: string): string => (url.startsWith("/") ? origin() + url : url);

export const toEmoji = ({ shortcode, url }: Emoji): Entity => ({
  shortcode,
  url: absolute(url),
  static_url: absolute(url),
  visible_in_picker: true,
});

const toMention = (actor: Actor): Entity => ({
  id: actor.id,
  username: actor.username,
  acct: isLocal(actor) ? actor.username : handleOf(actor).slice(1),
  url: actor.url ?? actorUri(actor),
});

export function toAccount(actor: Actor): Entity {
  const [avatar, header] = [actor.avatarUrl, actor.bannerUrl].map((url) => absolute(url ?? NO_PICTURE));
  return {
    ...toMention(actor),
    uri: actorUri(actor),
    display_name: actor.name,
    note: absoluteLinks(actor.bioHtml, origin()),
    avatar,
    avatar_static: avatar,
    header,
    header_static: header,
    locked: actor.approvesFollowers,
    bot: actor.type === "Service" || actor.type === "Application",
    group: actor.type === "Group",
    discoverable: actor.discoverable,
    indexable: actor.indexable,
    fields: actor.fields.map(({ name, html }) => ({ name, value: html, verified_at: null })),
    emojis: actor.emojis.map(toEmoji),
    created_at: actor.createdAt,
    last_status_at: null,
    statuses_count: actor.postsCount,
    followers_count: actor.followersCount,
    following_count: actor.followingCount,
  };
}

export const toMedia = ({ id, kind, url, previewUrl, alt, width, height, blurhash }: Attachment): Entity => ({
  id: id ?? url,
  type: kind === "file" ? "unknown" : kind,
  url: absolute(url),
  preview_url: absolute(previewUrl ?? (kind === "image" ? url : NO_PICTURE)),
  remote_url: id ? null : url,
  description: alt || null,
  blurhash: blurhash ?? null,
  meta:
    width && height
      ? { original: { width, height, size: `${width}x${height}`, aspect: width / height } }
      : {},
});

export const toPoll = ({ id, poll, ownVotes, emojis }: PostView): Entity | null =>
  poll && {
    id,
    expires_at: poll.endsAt,
    expired: isOver(poll),
    multiple: poll.multiple,
    votes_count: poll.options.reduce((sum, { votes }) => sum + votes, 0),
    voters_count: poll.voters,
    voted: ownVotes.length > 0,
    own_votes: ownVotes,
    options: poll.options.map(({ title, votes }) => ({ title, votes_count: votes })),
    emojis: emojis.map(toEmoji),
  };

export const toTag = (name: string): Entity => ({
  name,
  url: `${origin()}/tags/${encodeURIComponent(name)}`,
  history: [],
  following: false,
});

const linkLine = (label: string, url: string): string =>
  `<p>${label} <a href="${escapeHtml(url)}" rel="nofollow noopener">${escapeHtml(url)}</a></p>`;

export const toStatus = (post: PostView): Entity => ({
  id: post.id,
  uri: postUri(post),
  url: post.url ?? postUri(post),
  account: toAccount(post.author),
  created_at: post.publishedAt,
  edited_at: post.editedAt,
  visibility: post.visibility === "followers" ? "private" : post.visibility,
  language: post.language,
  title: post.title,
  summary: post.summary,
  cover: post.cover && toMedia(post.cover),
  details: post.details,
  content:
    absoluteLinks(post.html, origin()) + (post.pendingQuoteUrl ? linkLine("RE:", post.pendingQuoteUrl) : ""),
  spoiler_text: post.warning ?? "",
  sensitive: post.sensitive,
  media_attachments: post.attachments.map(toMedia),
  mentions: post.mentions.map(toMention),
  tags: post.tags.map(toTag),
  emojis: post.emojis.map(toEmoji),
  poll: toPoll(post),
  card: post.card && {
    type: "link",
    url: post.card.url,
    title: post.card.title,
    description: post.card.description,
    image: post.card.imageUrl ? absolute(post.card.imageUrl) : null,
  },
  in_reply_to_id: post.replyToId,
  in_reply_to_uri: post.replyToUri,
  in_reply_to_account_id: post.replyToAuthor?.id ?? null,
  reblog: post.boostOf ? toStatus(post.boostOf) : null,
  quote: post.quoteState && {
    state: post.quoteState,
    quoted_status: post.quote ? toStatus(post.quote) : null,
  },
  replies_count: post.repliesCount,
  reblogs_count: post.boostsCount,
  favourites_count: post.likesCount,
  favourited: (post.boostOf ?? post).liked,
  reblogged: (post.boostOf ?? post).boosted,
  bookmarked: (post.boostOf ?? post).bookmarked,
  pinned: Boolean(post.pinnedAt),
  muted: false,
});

/** For `JSON.stringify`. Apps know neither a status's `title` nor a parent that is not here, so these head its content. */
export function withHeading(this: Entity, key: string, value: unknown): unknown {
  if (key !== "content") return value;
  const { title, in_reply_to_id: parent, in_reply_to_uri: parentUri } = this;
  return [
    !parent && typeof parentUri === "string" ? linkLine("In reply to", parentUri) : "",
    typeof title === "string" ? `<p><strong>${escapeHtml(title)}</strong></p>` : "",
    value,
  ].join("");
}
