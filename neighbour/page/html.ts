import sanitize from "sanitize-html";
import { origin } from "@/lib/config/env";
import { escapeHtml, SHORTCODE } from "@/lib/content/text";
import { type Doc, docOf, docsOf, textOf } from "@/lib/peer/json";
import { isShownWhole, shownByMastodon } from "@/lib/peer/mastodon";
import { siteAddress } from "../neighbour";

const LINK = /^(https?|dat|dweb|ipfs|ipns|ssb|gopher|xmpp|magnet|gemini):/i;

/** A file's address, without the way round through a tunnel. */
export function fileUrl(value: unknown): string | undefined {
  const url = URL.parse(textOf(value) ?? "");
  if (!url || !/^https?:$/.test(url.protocol)) return undefined;
  return url.origin === origin() ? siteAddress() + url.pathname + url.search : url.href;
}

/** What is left of a post's HTML on Mastodon: few tags, headings as bold lines, and no relative link. */
export function mastodonHtml(post: Doc): string {
  const { html = "" } = shownByMastodon(post);
  const address = escapeHtml(textOf(post.url) ?? "");
  const linked = (part: string): string => (part === post.url ? `<a href="${address}">${address}</a>` : part);
  const whole = isShownWhole(post) ? html : html.split("\n\n").map(linked).join("");
  const emoji = (code: string): string => {
    const found = docsOf(post.tag).find(({ type, name }) => type === "Emoji" && name === code);
    const src = fileUrl(docOf(found?.icon).url);
    return src ? `<img class="emoji" src="${escapeHtml(src)}" alt="${code}">` : code;
  };
  const heading = sanitize.simpleTransform("p", { class: "heading" }, false);
  return sanitize(whole, {
    allowedTags: "p br span a del s pre blockquote code b strong u i em ul ol li ruby rt rp".split(" "),
    allowedAttributes: { a: ["href", "rel"], ol: ["start", "reversed"], li: ["value"] },
    allowedClasses: { span: ["invisible", "ellipsis"], p: ["heading"] },
    allowedSchemesAppliedToAttributes: [],
    transformTags: {
      ...Object.fromEntries([1, 2, 3, 4, 5, 6].map((level) => [`h${level}`, heading])),
      a: (tagName, { href = "" }): sanitize.Tag =>
        LINK.test(href)
          ? { tagName, attribs: { href, rel: "nofollow noopener" } }
          : { tagName: "span", attribs: {} },
    },
    textFilter: (text) => text.replace(SHORTCODE, emoji),
  });
}
