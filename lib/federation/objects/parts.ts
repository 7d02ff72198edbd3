import { Emoji as EmojiTag, Image } from "@fedify/vocab";
import { Temporal as Polyfill } from "temporal-polyfill";
import { origin } from "@/lib/config/env";
import type { Emoji } from "@/lib/db/schema/actors";
import type { Attachment } from "@/lib/db/schema/posts";

export const absolute = (pathOrUrl: string): URL => new URL(pathOrUrl, origin());

export const instant = (date: Date | string | null): Temporal.Instant | null =>
  date ? (Polyfill.Instant.fromEpochMilliseconds(new Date(date).getTime()) as Temporal.Instant) : null;

export const image = (url: string | null): Image | null => (url ? new Image({ url: absolute(url) }) : null);

export const emojiTag = ({ shortcode, url }: Emoji): EmojiTag =>
  new EmojiTag({ id: absolute(url), name: `:${shortcode}:`, icon: image(url) });

export const fileValues = ({ url, mediaType, alt, width, height }: Attachment) => ({
  url: absolute(url),
  mediaType,
  name: alt || null,
  width,
  height,
});
