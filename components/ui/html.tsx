import type { HTMLAttributes, ReactNode } from "react";
import { escapeHtml, withEmojis } from "@/lib/content/text";
import type { Emoji } from "@/lib/db/schema/actors";

type Props = HTMLAttributes<HTMLElement> & { html: string; emojis?: Emoji[]; as?: "div" | "dd" | "bdi" };

/** Shows stored HTML. Give it nothing that has not been through `lib/content`. */
export function Html({ html, emojis = [], as: Tag = "div", ...props }: Props): ReactNode {
  return <Tag dir="auto" {...props} dangerouslySetInnerHTML={{ __html: withEmojis(html, emojis) }} />;
}

/** Plain text, such as a name or a title, with its custom emoji. */
export function EmojiText({ text, emojis }: { text: string; emojis: Emoji[] }): ReactNode {
  return <Html as="bdi" html={escapeHtml(text)} emojis={emojis} />;
}
