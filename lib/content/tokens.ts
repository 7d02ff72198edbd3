import MarkdownIt, { type StateBlock, type StateInline } from "markdown-it";
import { EMOTICON, STARTS_LIKE_A_QUOTE } from "./emoticons";
import { TAG_NAME, TAG_SIGN } from "./hashtags";
import { SHORTCODE } from "./text";

/** Scripts that put no space after a mention, so that a change of script ends one. */
const UNSPACED = String.raw`[[\p{scx=Han}\p{scx=Hira}\p{scx=Kana}\p{sc=Hang}\p{sc=Thai}\p{sc=Laoo}\p{sc=Khmr}\p{sc=Mymr}]&&\p{L}]`;
const SPACED = String.raw`[[\p{L}\p{M}\p{N}]--${UNSPACED}]`;

const label = (letter: string): string => String.raw`${letter}+(?:[_\-]+${letter}+)*`;
const HOST = String.raw`(?:${label(String.raw`[\p{L}\p{M}\p{N}]`)}\.)*(?:${label(SPACED)}|[${UNSPACED}\p{M}]+)(?::\d+)?`;
/** "@aliceと@bob" names two people here, where "@aliceと@example.com" names one elsewhere. */
const TWO_NAMES = String.raw`\w+${UNSPACED}+@\w+(?![\w\-]|[.:][\p{L}\p{N}])`;
const REMOTE = String.raw`(?!${TWO_NAMES})[\p{L}\p{M}\p{N}_.~\-]+@${HOST}`;
const LOCAL = String.raw`[${SPACED}_]+(?:(?:[.\-]+|~)[${SPACED}_]+)*`;

/** Underscores before a token are emphasis, unless they end a word. */
const after = (letters: string): string => `(?<![${letters}]_{0,3})`;
const NEW_WORD = after("a-zA-Z0-9");

/** An underscore that opens an address is part of it, unless it can be emphasis that ends later. */
const EMAIL = String.raw`(?!_[^@]{0,64}@.{0,500}?_(?![\w@]))(?=_*[a-zA-Z\d])[\w.+\-]{0,63}\w@[a-zA-Z\d\-]+\.${HOST}`;
const BARE_URL = String.raw`(?:[a-z\d\-]{1,63}\.){1,8}[a-z]{2,24}/[\w.~%=&?#@+\/\-]*(?<![.?])`;

const PATTERNS = {
  face: EMOTICON,
  // A further "@" spoils the handle as a whole. Cut short, it could name someone else.
  mention: String.raw`(?=[@!])${after(String.raw`${SPACED}\/=@`)}(?:[@!]${REMOTE}|@${LOCAL})(?:@[\w.@\[\-]*\w|@)?`,
  hashtag: `(?=${TAG_SIGN})${after(String.raw`\p{L}\p{N}\/=&#`)}${TAG_SIGN}${TAG_NAME}`,
  // Markdown finds other URLs by itself, but would take in the end of the emphasis around one.
  link: String.raw`${NEW_WORD}${EMAIL}|https?://\S{1,2000}?[_~]{1,3}(?=[.,;:!?\)]*(?!\S))`,
  plain: `${SHORTCODE.source}|${NEW_WORD}${BARE_URL}`,
};
const TOKENS = Object.entries(PATTERNS).map(([type, source]) => ({
  type,
  pattern: new RegExp(source, type === "face" ? "uy" : "vy"),
}));

/** How many of the last characters of `typed` close emphasis, or a strikethrough, that is open. */
function closers(state: StateInline, typed: string): number {
  const marker = typed.at(-1);
  if (marker !== "_" && marker !== "~") return 0;
  let open = 0;
  for (const delimiter of state.delimiters.slice(-100)) {
    if (delimiter.marker !== marker.charCodeAt(0)) continue;
    if (delimiter.close && open > 0) open--;
    else if (delimiter.open) open++;
  }
  let count = 0;
  while (count < (marker === "~" ? open * 2 : open) && typed.at(-1 - count) === marker) count++;
  return count;
}

/** Returns the length of the address at the start of `typed`, or 0. */
function pushLink(state: StateInline, typed: string): number {
  const [link] = state.md.linkify.match(typed) ?? [];
  if (link?.index !== 0) return 0;
  state.push("link_open", "a", 1).attrSet("href", state.md.normalizeLink(link.url));
  state.push("text", "", 0).content = state.md.normalizeLinkText(link.text);
  state.push("link_close", "a", -1);
  return link.lastIndex;
}

function wholeToken(state: StateInline, silent: boolean): boolean {
  // A silent run only looks for the end of a link's text, where brackets alone count.
  if (silent) return false;
  for (const { type, pattern } of TOKENS) {
    pattern.lastIndex = state.pos;
    const match = pattern.exec(state.src)?.[0];
    if (!match || state.pos + match.length > state.posMax) continue;
    const typed = type === "face" ? match : match.slice(0, match.length - closers(state, match));
    let { length } = typed;
    if (type === "face" || type === "plain" || state.linkLevel > 0 || length < 2) state.pending += typed;
    else if (type === "link") length = pushLink(state, typed);
    else state.push(type, "", 0).content = typed;
    state.pos += length;
    return length > 0;
  }
  return false;
}

const [blockquote] = new MarkdownIt("zero").enable("blockquote").block.ruler.getRules("");

function quoteUnlessFace(state: StateBlock, line: number, end: number, silent: boolean): boolean {
  const isFace = STARTS_LIKE_A_QUOTE.test(state.getLines(line, line + 1, state.blkIndent, false).trimStart());
  return !isFace && Boolean(blockquote?.(state, line, end, silent));
}

/** Finds handles, hashtags, emoji codes, addresses and emoticons before emphasis, so that they stay whole. */
export function wholeTokens(markdown: InstanceType<typeof MarkdownIt>): void {
  // The rule that this replaces only skips ahead to Markdown's next sign, past the start of most tokens.
  markdown.inline.ruler.at("text", wholeToken);
  markdown.block.ruler.at("blockquote", quoteUnlessFace, {
    alt: ["paragraph", "reference", "blockquote", "list"],
  });
}
