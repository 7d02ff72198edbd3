const WORD = String.raw`[\p{L}\p{M}\p{N}_]`;

/** A name in any script. Middle dots and joiners may stand inside one, as in Catalan, Japanese and Persian. */
export const TAG_NAME = String.raw`${WORD}+(?:[\u00B7\u30FB\u200C\u200D]${WORD}+)*`;

const WHOLE_NAME = new RegExp(`^${TAG_NAME}$`, "u");
const MAX_LENGTH = 100;

/** The one spelling under which a hashtag is stored. Without a letter, as in "#1", it is no hashtag. */
export function normalizeTag(name: string): string | undefined {
  const tag = name.normalize("NFKC").trim().replace(/^#/, "").toLowerCase().normalize("NFKC");
  return tag.length <= MAX_LENGTH && WHOLE_NAME.test(tag) && /\p{L}/u.test(tag) ? tag : undefined;
}
