// Unicode's hashtag (UAX #31, R8). Its hyphens, plus signs and emoji count only inside a name: at the
// end they belong to the sentence, and "#cats🐈" is the same tag as on Mastodon.

/** Japanese adds the wave dash that draws a sound out, the ditto mark and the spacing voice marks. */
const WORD = String.raw`[\p{L}\p{M}\p{N}\p{Pc}〜～〃゛゜]`;
const EMOJI = String.raw`(?!\p{CWKCF})[★\p{Extended_Pictographic}\p{Emoji_Modifier}\p{RI}]\uFE0F?\u200D?`;
/** What joins words in Catalan, Japanese, Persian, Hebrew and Tibetan. */
const JOINER = String.raw`[\-+·・･゠☆\u200C\u200D\u05BE\u05F3\u05F4\u0F0B]`;

export const TAG_SIGN = "[#＃﹟]";
export const TAG_NAME = String.raw`(?!\p{M})${WORD}+(?:(?:${JOINER}|(?:${EMOJI})+)(?!\p{M})${WORD}+)*`;

const WHOLE_NAME = new RegExp(`^${TAG_NAME}$`, "u");
const MAX_LENGTH = 100;

/** NFKC would turn these into a tilde, or put a space before them. */
const JAPANESE: Record<string, string> = { "～": "〜", ゛: "\u3099", ゜: "\u309A" };

/** The one spelling under which a hashtag is stored. Without a letter, as in "#1", it is no hashtag. */
export function normalizeTag(name: string): string | undefined {
  const typed = name.replace(/[～゛゜]|\uFE0F/g, (sign) => JAPANESE[sign] ?? "");
  const tag = typed.normalize("NFKC").trim().replace(/^#/, "").toLowerCase().normalize("NFKC");
  return tag.length <= MAX_LENGTH && WHOLE_NAME.test(tag) && /\p{L}/u.test(tag) ? tag : undefined;
}
