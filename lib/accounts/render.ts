import { type RenderedMarkdown, renderMarkdown } from "@/lib/content/markdown";
import type { Actor, Emoji } from "@/lib/db/schema/actors";
import { findEmojis } from "@/lib/media/emojis";
import { actorPath, type Handle, isActive, parseHandle } from "./address";
import { findByHandle } from "./find";

/** Finds the account behind a mention. `resolverFor` in `lib/federation/resolve` also asks its server. */
export type Resolver = (handle: Handle) => Promise<Actor | undefined>;

export type Rendered = Omit<RenderedMarkdown, "shortcodes"> & { emojis: Emoji[] };

/** Renders what a local account wrote. Custom emoji are also looked for in `plain`, such as a title. */
export async function renderText(
  source: string,
  plain: string,
  resolve: Resolver = findByHandle,
): Promise<Rendered> {
  const { shortcodes, ...rendered } = await renderMarkdown(source, {
    async mention({ username, host, isGroup }) {
      const handle = parseHandle(host ? `${username}@${host}` : username);
      const actor = handle && (await resolve({ ...handle, ...(isGroup && { isGroup }) }));
      if (!actor || !isActive(actor) || (isGroup && actor.type !== "Group")) return undefined;
      const url = actor.url ?? actor.uri ?? actorPath(actor);
      return { id: actor.id, username: actor.username, url, isGroup: actor.type === "Group" };
    },
  });
  const inPlain = plain.match(/(?<=:)\w{2,}(?=:)/g) ?? [];
  return { ...rendered, emojis: await findEmojis([...shortcodes, ...inPlain]) };
}
