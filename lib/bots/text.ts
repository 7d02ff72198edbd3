import { handleOf, parseHandle } from "@/lib/accounts/address";
import type { Actor } from "@/lib/db/schema/actors";

/** Markdown that is safe to publish. Make it with `text`. */
export type Text = { markdown: string };
type Value = string | number | Text | Actor;

const escapeMarkdown = (plain: string): string =>
  plain
    .replace(/[!-/:-@[-`{-~]/g, "\\$&")
    // An indented line would start a code block, and a wide "#" a hashtag.
    .replace(/^[ \t]|[＃﹟]/gm, (sign) => `&#${sign.charCodeAt(0)};`);

export function toMarkdown(value: Value): string {
  if (typeof value !== "object") return escapeMarkdown(String(value));
  if ("markdown" in value) return value.markdown;
  // Another server chose this name. One that is not read whole could mention someone else.
  return parseHandle(handleOf(value)) ? handleOf(value) : escapeMarkdown(handleOf(value));
}

/** A template whose own words are Markdown. What it interpolates stays plain, and an account becomes a mention. */
export function text(parts: TemplateStringsArray, ...values: Value[]): Text {
  return { markdown: String.raw({ raw: parts }, ...values.map(toMarkdown)) };
}
