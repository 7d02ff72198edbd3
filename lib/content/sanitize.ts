import sanitize from "sanitize-html";
import { storable } from "@/lib/db/text";

const MAX_NESTING = 32;

const TAGS =
  `p br hr span a del s pre code blockquote b strong u i em small mark sub sup abbr bdi kbd q cite ruby rt
  rp ul ol li dl dt dd h2 h3 h4 h5 h6 details summary table caption thead tbody tfoot tr th td figure figcaption
  img div`.split(/\s+/);

/** Microformats, Mastodon's marks for links, and the colours of highlighted code. */
const CLASSES = ["h-card", "u-url", "mention", "hashtag", "ellipsis", "invisible", "quote-inline", "tok-*"];

/** Makes HTML from another server safe to show. Its relative links are resolved against `baseUrl`. */
export function sanitizeHtml(html: string, baseUrl: string): string {
  const resolve = (url?: string): string => (url && URL.parse(url, baseUrl)?.href) || "";
  const link: sanitize.Transformer = (tagName, { href, rel, ...rest }) => {
    const url = resolve(href);
    if (!/^(https?|mailto|xmpp|magnet|gemini):/.test(url)) return { tagName: "span", attribs: {} };
    const tag = rel?.split(" ").includes("tag") ? "tag " : "";
    return { tagName, attribs: { href: url, ...rest, rel: `${tag}nofollow noopener noreferrer ugc` } };
  };
  const image: sanitize.Transformer = (tagName, { src, alt = "", ...rest }) => ({
    tagName,
    attribs: { ...rest, src: resolve(src), alt, loading: "lazy", referrerpolicy: "no-referrer" },
  });
  return sanitize(storable(html), {
    allowedTags: TAGS,
    allowedAttributes: {
      "*": ["lang", "dir"],
      a: ["href", "rel", "title"],
      abbr: ["title"],
      span: ["hidden"],
      pre: ["tabindex"],
      img: ["src", "alt", "width", "height", "loading", "referrerpolicy"],
      ol: ["start", "reversed"],
      li: ["value"],
      th: ["colspan", "rowspan", "align"],
      td: ["colspan", "rowspan", "align"],
    },
    allowedClasses: { a: CLASSES, span: CLASSES, p: ["quote-inline"] },
    allowedSchemes: ["http", "https"],
    allowedSchemesAppliedToAttributes: ["src"],
    nestingLimit: MAX_NESTING,
    transformTags: {
      a: link,
      img: image,
      h1: "h2",
      strike: "s",
      tt: "code",
      pre: () => ({ tagName: "pre", attribs: { tabindex: "0" } }),
      // A player is not embedded, but its file stays within reach.
      ...Object.fromEntries(
        ["video", "audio", "iframe"].map((name): [string, sanitize.Transformer] => [
          name,
          (_, { src }) => ({ ...link("a", { href: src ?? "" }), text: resolve(src) || undefined }),
        ]),
      ),
    },
    exclusiveFilter: ({ tag, attribs }) => tag === "img" && !attribs.src,
  });
}
