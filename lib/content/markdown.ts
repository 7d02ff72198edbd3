import MarkdownIt, { type RendererRule, type Token } from "markdown-it";
import container from "markdown-it-container";
import { limits } from "@/lib/config/site";
import { normalizeTag } from "./hashtags";
import { highlight } from "./highlight";
import { escapeHtml, SHORTCODE } from "./text";
import { wholeTokens } from "./tokens";

type Mentioned = { id: string; username: string; url: string; isGroup?: boolean };
type Lookups = {
  mention(handle: { username: string; host?: string; isGroup?: boolean }): Promise<Mentioned | undefined>;
};

export type RenderedMarkdown = {
  html: string;
  mentionIds: string[];
  /** The communities that are mentioned. They are not among `mentionIds`. */
  groupIds: string[];
  /** Handles, as typed, that name nobody or lie past the limit. */
  unknownHandles: string[];
  tags: string[];
  shortcodes: string[];
  links: string[];
};

const markdown = new MarkdownIt({ breaks: true, linkify: true, maxNesting: 20 }).use(wholeTokens);
markdown.validateLink = (url) => /^(https?:\/\/|mailto:|\/(?!\/))/i.test(url);
// The plug-in's types describe an older markdown-it.
container(markdown as never, "spoiler", { validate: (info) => /^\s*spoiler(\s|$)/.test(info) });

const rule =
  (render: (token: Token, next?: Token) => string): RendererRule =>
  (tokens, index) =>
    render(tokens[index] as Token, tokens[index + 1]);

const codeBlock = rule(({ content }) => `<pre tabindex="0"><code>${content}</code></pre>\n`);

// Mastodon drops a table's tags and the `hidden` attribute, which leaves a line of "a | b" for each row.
const cellEnd = rule(
  ({ tag }, next) => `${next?.type === "tr_close" ? "<br>" : '<span hidden="hidden"> | </span>'}</${tag}>`,
);

Object.assign(markdown.renderer.rules, {
  // No newline after <br>: Mastodon's style would show it as a second break.
  softbreak: () => "<br>",
  hardbreak: () => "<br>",
  fence: codeBlock,
  code_block: codeBlock,
  th_close: cellEnd,
  td_close: cellEnd,
  // Mastodon drops <details>, which leaves the title in bold above the text.
  container_spoiler_open: rule(({ info }) => {
    const title = info.trim().slice("spoiler".length).trim() || "Spoiler";
    return `<details><summary><strong>${escapeHtml(title)}</strong></summary>\n`;
  }),
  container_spoiler_close: () => "</details>\n",
  image: rule((token) => {
    const src = escapeHtml(String(token.attrGet("src")));
    return `<img src="${src}" alt="${escapeHtml(token.content)}" loading="lazy" referrerpolicy="no-referrer">`;
  }),
  hashtag: rule(({ content }) => {
    const tag = normalizeTag(content);
    if (!tag) return content;
    return `<a href="/tags/${encodeURIComponent(tag)}" class="mention hashtag" rel="tag">#<span>${content.slice(1)}</span></a>`;
  }),
  mention: rule(({ content, meta }) => {
    const account = meta as Mentioned | null;
    if (!account) return content;
    const link = `<a href="${escapeHtml(account.url)}" class="mention u-url">${content[0]}<span>${escapeHtml(account.username)}</span></a>`;
    return `<span class="h-card" translate="no">${link}</span>`;
  }),
});

async function prepareBlock(token: Token): Promise<void> {
  // The page has its own <h1>, and a strict Content-Security-Policy allows no `style`.
  if (token.tag === "h1") token.tag = "h2";
  const align = token.attrGet("style");
  if (align) token.attrs = [["align", String(align).replace("text-align:", "")]];
  if (token.type === "fence" || token.type === "code_block") {
    const [language = ""] = token.info.trim().toLowerCase().split(/\s/);
    token.content = await highlight(token.content.replace(/\n$/, ""), language);
  }
}

const distinct = (values: (string | undefined)[]): string[] =>
  [...new Set(values)].filter((v) => v !== undefined);

/** Renders a post or a bio. A mention that `lookups` does not find stays text, and so does typed HTML. */
export async function renderMarkdown(source: string, lookups: Lookups): Promise<RenderedMarkdown> {
  const blocks = markdown.parse(source, {});
  const inline = blocks.flatMap((block) => block.children ?? []);
  const ofType = (type: string): Token[] => inline.filter((token) => token.type === type);

  const keyOf = ({ content }: Token): string => content.toLowerCase().normalize();
  const handles = distinct(ofType("mention").map(keyOf));
  const find = async (handle: string): Promise<[string, Mentioned | undefined]> => {
    const [username = "", host, rest] = handle.slice(1).split("@");
    if (host === "" || rest !== undefined) return [handle, undefined];
    return [handle, await lookups.mention({ username, host, ...(handle[0] === "!" && { isGroup: true }) })];
  };
  const accounts = new Map(await Promise.all(handles.slice(0, limits.mentionsPerPost).map(find)));
  const found = [...accounts.values()].filter((account) => account !== undefined);
  for (const token of ofType("mention")) token.meta = accounts.get(keyOf(token)) ?? null;
  for (const token of ofType("link_open")) token.attrSet("rel", "nofollow noopener noreferrer");
  for (const block of blocks) await prepareBlock(block);

  const hrefs = ofType("link_open").map((token) => String(token.attrGet("href")));
  return {
    html: markdown.renderer.render(blocks, markdown.options, {}).trim(),
    mentionIds: distinct(found.filter(({ isGroup }) => !isGroup).map(({ id }) => id)),
    groupIds: distinct(found.filter(({ isGroup }) => isGroup).map(({ id }) => id)),
    unknownHandles: distinct(ofType("mention").map(({ meta, content }) => (meta ? undefined : content))),
    tags: distinct(ofType("hashtag").map(({ content }) => normalizeTag(content))),
    shortcodes: distinct(
      ofType("text").flatMap(({ content }) => [...content.matchAll(SHORTCODE)].map((m) => m[1])),
    ),
    links: distinct(hrefs.filter((href) => /^https?:/i.test(href))),
  };
}

const commonMark = new MarkdownIt({ html: true, linkify: true, breaks: true, maxNesting: 20 });

/** Markdown from another server, whose handles and hashtags are not ours to read. Sanitise the result. */
export const foreignMarkdown = (source: string): string => commonMark.render(source).trim();
