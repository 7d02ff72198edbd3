import type { BundledLanguage } from "shiki";
import { escapeHtml } from "./text";

// Highlighting blocks the process, so a long block or line stays plain.
const MAX_BLOCK_LENGTH = 20_000;
const MAX_LINE_LENGTH = 500;

/** Code as HTML. Each token has a class such as `tok-keyword`, which the theme colours. */
export async function highlight(code: string, language: string): Promise<string> {
  if (!language || code.length > MAX_BLOCK_LENGTH) return escapeHtml(code);
  const { bundledLanguages, codeToTokensBase, createCssVariablesTheme } = await import("shiki");
  if (!Object.hasOwn(bundledLanguages, language)) return escapeHtml(code);
  const lines = await codeToTokensBase(code, {
    lang: language as BundledLanguage,
    theme: createCssVariablesTheme(),
    tokenizeMaxLineLength: MAX_LINE_LENGTH,
    // The first line also compiles the grammar. On a busy machine, the default limit leaves it half done.
    tokenizeTimeLimit: 5_000,
  });
  const span = ({ content, color }: { content: string; color?: string }): string => {
    const kind = color?.match(/--shiki-token-([a-z]+)/)?.[1];
    return kind ? `<span class="tok-${kind}">${escapeHtml(content)}</span>` : escapeHtml(content);
  };
  return lines.map((tokens) => tokens.map(span).join("")).join("\n");
}
