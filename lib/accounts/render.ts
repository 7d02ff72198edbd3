import { renderMarkdown } from "@/lib/content/markdown";
import type { Actor, Emoji } from "@/lib/db/schema/actors";
import { findEmojis } from "@/lib/media/emojis";
import { actorPath, type Handle, isActive, parseHandle } from "./address";
import { findByHandle } from "./find";

/** Finds the account behind a mention. `resolverFor` in `lib/federation/resolve` also asks its server. */
export type Resolver = (handle: Handle) => Promise<Actor | undefined>;

export type Rendered = {
  html: string;
  mentionIds: string[];
  tags: string[];
  emojis: Emoji[];
  links: string[];
};

/** Renders what a local account wrote. Custom emoji are also looked for in `plain`, such as a title. */
export async function renderText(
  source: string,
  plain: string,
  resolve: Resolver = findByHandle,
): Promise<Rendered> {
  const { shortcodes, ...rendered } = await renderMarkdown(source, {
    async mention({ username, host }) {
      const handle = parseHandle(host ? `${username}@${host}` : username);
      const actor = handle && (await resolve(handle));
      if (!actor || !isActive(actor)) return undefined;
      return { id: actor.id, username: actor.username, url: actor.url ?? actor.uri ?? actorPath(actor) };
    },
  });
  const inPlain = plain.match(/(?<=:)\w{2,}(?=:)/g) ?? [];
  return { ...rendered, emojis: await findEmojis([...shortcodes, ...inPlain]) };
}
