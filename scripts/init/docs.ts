// Takes what the docs say of deleted parts out of the pages that stay. docs/init.md has the rule.
import { posix } from "node:path";

type Gone = { isGone(path: string): boolean; names: string[] };

const BLOCK = /^```[\s\S]*?^```.*\n|^[#|].*\n|^.+\n(?:(?![#|]|```|\s*(?:[-*]|\d+\.) ).+\n)*|\n/gm;
const BULLET = /^\s*(?:[-*]|\d+\.) /;
const SENTENCE_END = /(?<=[.!?]\**\)?\s+)(?=[A-Z`[*(])/;

export function withoutMentions(markdown: string, page: string, { isGone, names }: Gone): string {
  const folder = posix.dirname(page.replaceAll("\\", "/"));
  const found = (text: string, pattern: RegExp): string[] =>
    [...text.matchAll(pattern)].map(([, match = ""]) => match);
  const mentions = (text: string): boolean =>
    found(text, /(?:\]\(|src=")([^)#"]+)/g).some((link) => isGone(posix.join(folder, link))) ||
    found(text, /`([^`]+)`/g).some((code) => isGone(code) || names.some((name) => code.includes(name)));

  /** While a section is being dropped, the level of its heading. */
  let dropping = Number.POSITIVE_INFINITY;
  function rewrite(block: string): string {
    const level = block.match(/^#+(?= )/)?.[0].length;
    if (level && level <= dropping) dropping = mentions(block) ? level : Number.POSITIVE_INFINITY;
    if (Number.isFinite(dropping)) return "";
    if (block.startsWith("```") || !mentions(block)) return block;
    if (block.startsWith("|")) return "";
    const [bullet = ""] = block.match(BULLET) ?? [];
    const sentences = block.slice(bullet.length).split(SENTENCE_END);
    if (bullet && mentions(sentences[0] ?? "")) return "";
    const rest = sentences.filter((sentence) => !mentions(sentence)).join("");
    return rest && `${bullet}${rest.trimEnd()}\n`;
  }
  const kept: string[] = [];
  for (const block of (`${markdown.trimEnd()}\n`.match(BLOCK) ?? []).map(rewrite)) {
    if (block && (block !== "\n" || kept.at(-1) !== "\n")) kept.push(block);
  }
  return `${kept.join("").trimEnd()}\n`;
}
