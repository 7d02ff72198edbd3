import type { Federation } from "@fedify/fedify";
import { isActive } from "@/lib/accounts/address";
import { findLocal } from "@/lib/accounts/find";
import { Refusal } from "@/lib/config/refusal";
import type { Actor } from "@/lib/db/schema/actors";
import { type FollowList, listFollows } from "@/lib/follows/lists";
import type { Viewer } from "@/lib/posts/visibility";
import { actorUrl } from "../ids";
import { keyPairsOf } from "../keys";
import { actorObject } from "../objects/actor";

/** A suspended account is 403, as on Mastodon: a 404 or 410 could make other servers delete it. */
export async function servedAccount(username: string): Promise<Actor> {
  const actor = await findLocal(username);
  if (actor && isActive(actor)) return actor;
  if (actor?.deletedAt) throw new Refusal("This account has been deleted.", 410);
  throw actor
    ? new Refusal("This account is suspended.", 403)
    : new Refusal("There is no such account.", 404);
}

async function followPage(username: string, list: FollowList, cursor: string | null) {
  const { items, next } = await listFollows(await servedAccount(username), list, {
    before: cursor ?? undefined,
  });
  return { items: items.map((actor) => actorUrl(actor)), nextCursor: next };
}

export function serveActors(federation: Federation<Viewer>): void {
  federation
    .setActorDispatcher("/@{identifier}", async (context, username) =>
      actorObject(context, await servedAccount(username)),
    )
    .setKeyPairsDispatcher(async (_context, username) => {
      const actor = await findLocal(username);
      return actor ? keyPairsOf(actor) : [];
    });

  // This only tells Fedify the paths: `inbox/door.ts` answers them.
  federation.setInboxListeners("/@{identifier}/inbox", "/inbox");

  federation
    .setFollowersDispatcher("/@{identifier}/followers", async (_context, username, cursor) => {
      const page = await followPage(username, "followers", cursor);
      return { ...page, items: page.items.map((id) => ({ id, inboxId: null })) };
    })
    .setCounter(async (_context, username) => (await servedAccount(username)).followersCount)
    .setFirstCursor(() => "");

  federation
    .setFollowingDispatcher("/@{identifier}/following", (_context, username, cursor) =>
      followPage(username, "following", cursor),
    )
    .setCounter(async (_context, username) => (await servedAccount(username)).followingCount)
    .setFirstCursor(() => "");
}
