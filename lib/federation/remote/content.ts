import { limits } from "@/lib/config/site";
import { normalizeTag } from "@/lib/content/hashtags";
import { foreignMarkdown } from "@/lib/content/markdown";
import { sanitizeHtml } from "@/lib/content/sanitize";
import { htmlToText, textToHtml } from "@/lib/content/text";
import { titleIn, withoutTitle } from "@/lib/content/title-line";
import type { Attachment, LinkCard, Post } from "@/lib/db/schema/posts";
import { postTypes } from "@/lib/post-types";
import { canonicalLanguage } from "@/lib/posts/draft";
import { count, idOf, isType, type Json, natural, nodes, text, urlOf } from "../json";
import { pageUrl, readEmojis } from "./profile";

const MAX_ATTACHMENTS = 20;

function readAttachment(item: Json): Attachment[] {
  const url = urlOf(item);
  // BookWyrm names no type.
  const guessed = /\.(jpe?g|png|gif|webp|avif)(\?|$)/i.test(url ?? "") ? "image/*" : "";
  const mediaType = text(item.mediaType) ?? text(nodes(item.url)[0]?.mediaType) ?? guessed;
  const kind = (["image", "video", "audio"] as const).find(
    (name) => mediaType.startsWith(name) || text(item.type)?.toLowerCase() === name,
  );
  if (!url || (!kind && isType(item, "Link"))) return [];
  // GoToSocial puts alt text in `summary`.
  const alt = natural(item, "name") ?? natural(item, "summary") ?? "";
  const blurhash = text(item.blurhash)?.match(/^[!-~]{6,200}$/)?.[0];
  const previewUrl = kind === "video" ? urlOf(item.icon) : undefined;
  const [width, height] = [count(item.width), count(item.height)];
  return [{ kind: kind ?? "file", url, mediaType, alt, width, height, blurhash, previewUrl }];
}

/** The link that a Lemmy post is about. Older versions put it in `url`. */
function readCard(json: Json, title: string | undefined): LinkCard | null {
  const attached = nodes(json.attachment).find(
    (item) => isType(item, "Link") && readAttachment(item).length === 0,
  );
  const url =
    urlOf(attached) ?? (isType(json, "Page") && pageUrl(json) !== idOf(json) ? pageUrl(json) : undefined);
  return url
    ? { url, title: text(attached?.name) ?? title ?? url, description: "", imageUrl: urlOf(json.image) }
    : null;
}

/** The standard says HTML, but Mastodon sends a warning as plain text, in which `<` is only a character. */
function readSummary(summary: string, uri: string): string | undefined {
  const isHtml = /<\/\w+>|<br\s*\/?>|&#?\w+;/i.test(summary);
  return (isHtml ? htmlToText(sanitizeHtml(summary, uri)) : summary).trim() || undefined;
}

function readHtml(json: Json, uri: string): string {
  const [content, mediaType] = [natural(json, "content") ?? "", text(json.mediaType) ?? ""];
  if (/^text\/plain/i.test(mediaType)) return textToHtml(content);
  if (/^text\/(x-)?markdown/i.test(mediaType)) return sanitizeHtml(foreignMarkdown(content), uri);
  return sanitizeHtml(withoutTitle(content), uri);
}

/** What a remote post says, in our columns. This is the one place where its HTML is sanitised. */
export function readContent(json: Json, uri: string) {
  const [known] = postTypes.toReversed().flatMap((candidate) => {
    const own = candidate.read(json);
    return own ? { ...own, definition: candidate } : [];
  });
  const { definition, poll = null, details = {} } = known ?? {};
  const type = definition?.name ?? (isType(json, "Page") ? "Page" : "Link");
  const blurb = readSummary(natural(json, "summary") ?? "", uri);
  const isShort = Boolean(poll) || isType(json, "Note", "Question");
  const title =
    natural(json, "name") ?? titleIn(natural(json, "content")) ?? (type === "Page" ? blurb : undefined);
  // Some servers repeat the title there, for Mastodon's sake.
  const extra = blurb === readSummary(title ?? "", uri) ? undefined : blurb;
  const preview = definition?.isLong
    ? readSummary(natural(nodes(json.preview)[0] ?? {}, "content") ?? "", uri)
    : undefined;
  const card = readCard(json, title);
  const language =
    Object.keys(nodes(json.contentMap)[0] ?? {})[0] ?? text(nodes(json.language)[0]?.identifier);
  const tags = nodes(json.tag).flatMap(
    (tag) => (isType(tag, "Hashtag") && normalizeTag(text(tag.name)?.replace(/[\s.-]/g, "") ?? "")) || [],
  );
  const [cover] = definition?.isLong
    ? nodes(json.image).flatMap((image) => readAttachment({ type: "Image", ...image }))
    : [];
  return {
    type,
    url: (pageUrl(json) === card?.url ? undefined : pageUrl(json)) ?? uri,
    title: title ?? null,
    summary: (!isShort && extra) || preview || null,
    warning: (isShort && extra) || null,
    sensitive: json.sensitive === true,
    language: canonicalLanguage(language ?? "") ?? null,
    html: readHtml(json, uri),
    tags: [...new Set(tags)].slice(0, limits.tagsPerPost),
    emojis: readEmojis(json),
    attachments: nodes(json.attachment).flatMap(readAttachment).slice(0, MAX_ATTACHMENTS),
    cover: cover ?? null,
    card,
    poll,
    details,
  } satisfies Partial<Post>;
}
