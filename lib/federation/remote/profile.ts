import { limits } from "@/lib/config/site";
import { sanitizeHtml } from "@/lib/content/sanitize";
import { htmlToText } from "@/lib/content/text";
import type { Actor, Emoji } from "@/lib/db/schema/actors";
import { dateOf, idOf, ids, isType, type Json, natural, nodes, text, urlOf } from "../json";
import { ACTOR_TYPES } from "../proof";

const MAX_EMOJIS = 100;
const MAX_FIELDS = 50;

export function readEmojis(json: Json): Emoji[] {
  return nodes(json.tag)
    .filter((tag) => isType(tag, "Emoji"))
    .slice(0, MAX_EMOJIS)
    .flatMap((tag) => {
      const [shortcode, url] = [text(tag.name)?.replaceAll(":", ""), urlOf(tag.icon)];
      return shortcode && url ? { shortcode, url } : [];
    });
}

/** The page that people should be sent to. */
export function pageUrl(json: Json): string | undefined {
  const links = nodes(json.url);
  return urlOf(
    links.length > 0
      ? links.find((link) => (link.mediaType ?? link.mimeType ?? "text/html") === "text/html")
      : json.url,
  );
}

/** What a remote account says of itself, in our columns. */
export function readProfile(json: Json, uri: string) {
  const fields = nodes(json.attachment).filter((item) => isType(item, "PropertyValue"));
  return {
    type: ACTOR_TYPES.find((type) => isType(json, type)) ?? "Person",
    name: [...(natural(json, "name") ?? "")].slice(0, limits.titleLength).join(""),
    bioHtml: sanitizeHtml(natural(json, "summary") ?? "", uri),
    url: pageUrl(json) ?? uri,
    avatarUrl: urlOf(json.icon) ?? null,
    bannerUrl: urlOf(json.image) ?? null,
    fields: fields.slice(0, MAX_FIELDS).map((field) => {
      const html = sanitizeHtml(text(field.value) ?? "", uri);
      return { name: text(field.name) ?? "", value: htmlToText(html), html };
    }),
    emojis: readEmojis(json),
    approvesFollowers: json.manuallyApprovesFollowers === true,
    discoverable: json.discoverable === true,
    indexable: json.indexable === true,
    aliases: ids(json.alsoKnownAs).slice(0, MAX_FIELDS),
    inboxUrl: idOf(json.inbox) ?? null,
    sharedInboxUrl: idOf(nodes(json.endpoints)[0]?.sharedInbox) ?? null,
    followersUrl: idOf(json.followers) ?? null,
    featuredUrl: idOf(json.featured) ?? null,
    createdAt: dateOf(json.published),
    fetchedAt: new Date(),
  } satisfies Partial<Actor>;
}
