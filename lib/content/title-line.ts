import { escapeHtml, htmlToText } from "./text";

// Misskey shows no `name`, so a long post's content starts with its title on the way out, and loses it on the way in.

const LINE = /^<p class="p-name"><strong>([^<]*)<\/strong><\/p>/;

export const titleLine = (title: string): string =>
  `<p class="p-name"><strong>${escapeHtml(title)}</strong></p>`;

export const titleIn = (html = ""): string | undefined => htmlToText(LINE.exec(html)?.[1] ?? "") || undefined;

export const withoutTitle = (html: string): string => html.replace(LINE, "");
