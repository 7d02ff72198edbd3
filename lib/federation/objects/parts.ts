import { Document, Emoji as EmojiTag, Image } from "@fedify/vocab";
import { Temporal as Polyfill } from "temporal-polyfill";
import { origin } from "@/lib/config/env";
import { absoluteLinks } from "@/lib/content/text";
import type { Emoji } from "@/lib/db/schema/actors";
import type { Attachment } from "@/lib/db/schema/posts";

export const absolute = (pathOrUrl: string): URL => new URL(pathOrUrl, origin());

export const instant = (date?: Date | string | null): Temporal.Instant | null =>
  date ? (Polyfill.Instant.fromEpochMilliseconds(new Date(date).getTime()) as Temporal.Instant) : null;

export const image = (url: string | null): Image | null => (url ? new Image({ url: absolute(url) }) : null);

export const emojiTag = ({ shortcode, url }: Emoji): EmojiTag =>
  new EmojiTag({ id: absolute(url), name: `:${shortcode}:`, icon: image(url) });

const fileValues = ({ url, mediaType, alt, width, height }: Attachment) => ({
  url: absolute(url),
  mediaType,
  name: alt || null,
  width,
  height,
});

export const cover = (file: Attachment): Image => new Image(fileValues(file));

/** Fedify's Document has no `blurhash`, which Mastodon shows in place of sensitive media. */
class Media extends Document {
  constructor(readonly file: Attachment) {
    super({ ...fileValues(file), icon: image((file.kind === "video" && file.previewUrl) || null) });
  }

  override async toJsonLd(options?: Parameters<Document["toJsonLd"]>[0]): Promise<unknown> {
    const [json, { blurhash }] = [await super.toJsonLd(options), this.file];
    if (!blurhash) return json;
    if (!Array.isArray(json)) return { ...(json as object), blurhash };
    return [{ ...json[0], "http://joinmastodon.org/ns#blurhash": [{ "@value": blurhash }] }];
  }
}

export const attachment = (file: Attachment): Document => new Media(file);

/** Stored HTML for other servers. Mastodon drops both `<img>` and `hidden`, which leaves a link for each picture. */
export function portable(html: string): string {
  return absoluteLinks(html, origin()).replace(/<a [^>]*>.*?<\/a>|<img [^>]*>/gs, (found) => {
    const labelled = found.replace(
      /<img src="([^"]*)"(?: alt="([^"]*)")?[^>]*>/g,
      (img, src, alt) => `${img}<span hidden="hidden">${alt || src}</span>`,
    );
    const src = /^<img src="([^"]*)"/.exec(found)?.[1];
    return src ? `<a href="${src}" rel="nofollow noopener noreferrer">${labelled}</a>` : labelled;
  });
}
