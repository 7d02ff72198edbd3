import { nameToEmoji } from "gemoji";
import { mentionOf, nameOf } from "@/components/account/identity";
import type { Actor } from "@/lib/db/schema/actors";
import { listEmojis } from "@/lib/media/emojis";
import { searchAccounts, searchTags } from "@/lib/search";

/** `value` replaces what was typed. */
export type Suggestion = { value: string; detail?: string; imageUrl?: string };

const limit = 6;

const toMention = (actor: Actor): Suggestion => ({
  value: mentionOf(actor),
  detail: nameOf(actor),
  imageUrl: actor.avatarUrl ?? undefined,
});

/** This site's own emoji, then Unicode's. Among each, a name that starts as typed comes first. */
async function suggestEmojis(typed: string): Promise<Suggestion[]> {
  const matching = <T>(items: T[], name: (item: T) => string): T[] => {
    const place = (item: T): number => name(item).toLowerCase().indexOf(typed);
    return items
      .filter((item) => place(item) >= 0)
      .sort((a, b) => place(a) - place(b) || name(a).length - name(b).length);
  };
  const own = matching(await listEmojis(), ({ shortcode }) => shortcode);
  const standard = matching(Object.entries(nameToEmoji), ([name]) => name);
  return [
    ...own.map(({ shortcode, url }) => ({ value: `:${shortcode}:`, imageUrl: url })),
    ...standard.map(([name, emoji]) => ({ value: emoji, detail: `:${name}:` })),
  ].slice(0, limit);
}

/** Completes `@name`, `!community`, `#tag` or `:emoji` from what is stored. No other server is asked. */
export async function suggest(viewer: Actor, typed: string): Promise<Suggestion[]> {
  if (typed.startsWith(":")) return suggestEmojis(typed.slice(1).toLowerCase());
  if (/^[@!]/.test(typed)) return (await searchAccounts(viewer, typed, { limit })).map(toMention);
  return (await searchTags(viewer, typed, { limit })).map((tag) => ({ value: `#${tag}` }));
}
