import { escapeHtml, htmlToText } from "./text";

// A titled post that goes out with no `name` starts with its title instead, and loses that line on the way in.

const LINE = /^<p class="p-name"><strong>([^<]*)<\/strong><\/p>/;

export const titleLine = (title: string): string =>
  `<p class="p-name"><strong>${escapeHtml(title)}</strong></p>`;

export const titleIn = (html = ""): string | undefined => htmlToText(LINE.exec(html)?.[1] ?? "") || undefined;

export const withoutTitle = (html: string): string => html.replace(LINE, "");
