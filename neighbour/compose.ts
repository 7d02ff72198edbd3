import { handleHost } from "@/lib/config/env";
import { escapeHtml, textToHtml } from "@/lib/content/text";
import { type Doc, PUBLIC } from "@/lib/peer/json";
import type { Visibility } from "@/lib/peer/mastodon";
import type { Neighbour } from "./neighbour";
import type { Person } from "./state";

/** A link, a mention or a hashtag, in escaped text. */
const TOKEN =
  /https?:\/\/(?:&amp;|[^\s<&])*[^\s<&.,;:!?)]|(?<![\w/])@\w+(?:@[\w.-]*\w(?::\d+)?)?|(?<![\p{L}\p{N}&/])#[\p{L}\p{M}\p{N}_]+/gu;

/** The site is the only other server, so its host may be left out. */
export const fullHandle = (name: string): string => (/.@/.test(name) ? name : `${name}@${handleHost()}`);

type Draft = { text: string; visibility: Visibility; warning?: string; inReplyTo?: string };

/** A Note as Mastodon writes it, and the accounts that it mentions. An unknown name stays plain text. */
export async function compose(
  neighbour: Neighbour,
  draft: Draft,
): Promise<{ note: Doc; mentioned: Person[] }> {
  const { me, origin } = neighbour;
  const html = textToHtml(draft.text);
  const tokens = [...new Set(html.match(TOKEN))];
  const people = new Map<string, Person>();
  for (const token of tokens.filter((token) => token.startsWith("@")))
    await neighbour.meet(fullHandle(token)).then(
      (person) => people.set(token, person),
      () => {},
    );

  const tagUrl = (name: string): string => `${origin}/tags/${encodeURIComponent(name.slice(1))}`;
  const content = html.replace(TOKEN, (token) => {
    if (token.startsWith("#"))
      return `<a href="${tagUrl(token)}" class="mention hashtag" rel="tag">${token}</a>`;
    if (!token.startsWith("@")) return `<a href="${token}">${token}</a>`;
    const id = people.get(token)?.id;
    return id ? `<a href="${escapeHtml(id)}" class="u-url mention">@${token.split("@")[1]}</a>` : token;
  });

  const mentioned = [...new Set(people.values())];
  const named = mentioned.map(({ id }) => id);
  const audience = {
    public: { to: [PUBLIC], cc: [me.followers, ...named] },
    unlisted: { to: [me.followers], cc: [PUBLIC, ...named] },
    followers: { to: [me.followers], cc: named },
    direct: { to: named, cc: [] },
  };
  const tag = [
    ...mentioned.map(({ id, handle }) => ({ type: "Mention", href: id, name: handle })),
    ...tokens
      .filter((name) => name.startsWith("#"))
      .map((name) => ({ type: "Hashtag", href: tagUrl(name), name })),
  ];
  const { inReplyTo, warning: summary, visibility } = draft;
  const note = me.note({
    content,
    summary,
    sensitive: Boolean(summary),
    inReplyTo,
    tag,
    ...audience[visibility],
  });
  return { note, mentioned };
}
