import { Parser } from "htmlparser2";
import type { Emoji } from "@/lib/db/schema/actors";

/** `:name:`, but not the middle of a time such as 10:30:15. */
export const SHORTCODE = /(?<![A-Za-z0-9]):(\w{2,64}):(?![A-Za-z0-9])/g;

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
const PARAGRAPH = /^(p|div|h[1-6]|blockquote|pre|ul|ol|table|details|summary|figure|hr)$/;

/** Safe as text and inside a double-quoted attribute. */
export const escapeHtml = (text: string): string => text.replace(/[&<>"]/g, (char) => ENTITIES[char] ?? char);

export function textToHtml(text: string): string {
  const paragraphs = text
    .replace(/\r\n?/g, "\n")
    .trim()
    .split(/\n{2,}/)
    .filter(Boolean);
  return paragraphs.map((lines) => `<p>${escapeHtml(lines).replaceAll("\n", "<br>")}</p>`).join("");
}

/** The words of any HTML, with its line breaks and paragraphs. */
export function htmlToText(html: string): string {
  const parts: string[] = [];
  const inside = { pre: 0, script: 0 };
  const cross = (tag: string, step: number): void => {
    if (tag === "pre") inside.pre += step;
    if (tag === "script" || tag === "style") inside.script += step;
    if (PARAGRAPH.test(tag)) parts.push("\n\n");
    else if (step > 0 && (tag === "br" || tag === "li")) parts.push("\n");
  };
  new Parser({
    onopentagname: (tag) => cross(tag, 1),
    onclosetag: (tag) => cross(tag, -1),
    ontext(words) {
      const afterSpace = /[ \n]$/.test(parts.at(-1) ?? "");
      const text = inside.pre
        ? words
        : words.replace(/[ \t\r\n]+/g, (_, at) => (at === 0 && afterSpace ? "" : " "));
      if (text && !inside.script) parts.push(text);
    },
  }).end(html);
  const lines = parts
    .join("")
    .split("\n")
    .map((line) => line.trimEnd());
  return lines
    .join("\n")
    .replace(/\n{3,}/g, "\n\n")
    .trim();
}

/** One line of at most `maxLength` UTF-16 units, cut between words where it can be, and never in a grapheme. */
export function shorten(lines: string, maxLength: number): string {
  const text = lines.replace(/\s+/g, " ");
  if (text.length <= maxLength) return text;
  const end = new Intl.Segmenter().segment(text).containing(maxLength - 1)?.index ?? 0;
  const space = text.lastIndexOf(" ", end);
  return `${text.slice(0, space > end * 0.7 ? space : end).trimEnd()}…`;
}

/** The start of a post as one line of text. What a spoiler hides stays out. */
export const excerpt = (html: string, maxLength: number): string =>
  shorten(htmlToText(html.replace(/<\/summary>[\s\S]*?(?:<\/details>|$)/g, "</summary>")), maxLength);

// The next two read stored HTML, where "<" and ">" are escaped everywhere but around tags.

/** Joins the site's own links, which are stored as paths, to its origin. */
export function absoluteLinks(html: string, origin: string): string {
  return html.replace(/<(?:a|img) [^>]*>/g, (tag) =>
    tag.replace(/ (href|src)="\/(?!\/)/g, (_, name) => ` ${name}="${origin}/`),
  );
}

/** Shows each known `:shortcode:` outside code as its image. */
export function withEmojis(html: string, emojis: Emoji[]): string {
  if (emojis.length === 0) return html;
  const urls = new Map(emojis.map(({ shortcode, url }) => [shortcode, url]));
  const image = (typed: string, shortcode: string): string => {
    const url = urls.get(shortcode);
    return url ? `<img class="emoji" src="${escapeHtml(url)}" alt="${typed}" title="${typed}">` : typed;
  };
  const parts = html.split(/(<code[ >][\s\S]*?<\/code>|<[^>]*>)/);
  return parts.map((part, index) => (index % 2 ? part : part.replace(SHORTCODE, image))).join("");
}
