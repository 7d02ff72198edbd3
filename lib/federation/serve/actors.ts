import type { Federation } from "@fedify/fedify";
import { FeatureAuthorization, OrderedCollection, type Recipient } from "@fedify/vocab";
import { and, eq, sql } from "drizzle-orm";
import { isActive } from "@/lib/accounts/address";
import { active, findLocal } from "@/lib/accounts/find";
import { Refusal } from "@/lib/config/refusal";
import { db } from "@/lib/db";
import { isId } from "@/lib/db/columns";
import { type Actor, actors } from "@/lib/db/schema/actors";
import { features } from "@/lib/db/schema/federation";
import { type FollowList, listFollows } from "@/lib/follows/lists";
import type { Viewer } from "@/lib/posts/visibility";
import { followerUris } from "../followers-sync";
import { actorUrl } from "../ids";
import { keyPairsOf } from "../keys";
import { actorObject, featureStamp } from "../objects/actor";
import { to } from "../outbox/send";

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

async function recipientsOf(actor: Actor): Promise<Recipient[]> {
  const columns = { id: actors.uri, inbox: actors.inboxUrl, shared: actors.sharedInboxUrl };
  const rows = await db
    .select(columns)
    .from(actors)
    .where(and(to.followersOf(actor), active));
  return rows.map(({ id, inbox, shared }) => ({
    id: URL.parse(id ?? ""),
    inboxId: URL.parse(inbox ?? ""),
    endpoints: { sharedInbox: URL.parse(shared ?? "") },
  }));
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

  federation
    .setFollowersDispatcher("/@{identifier}/followers", async (_context, username, cursor) => {
      // Fedify asks with no cursor only for `sendActivity` and `forwardActivity`.
      if (cursor === null) return { items: await recipientsOf(await servedAccount(username)) };
      const page = await followPage(username, "followers", cursor);
      return { ...page, items: page.items.map((id) => ({ id, inboxId: null })) };
    })
    .setCounter(async (_context, username) => (await servedAccount(username)).followersCount)
    .setFirstCursor(() => "");

  federation.setObjectDispatcher(
    OrderedCollection,
    "/@{identifier}/followers-sync",
    async ({ data: signer }, path) => {
      const actor = await servedAccount(path.identifier);
      if (!signer?.uri) return null;
      const items = await followerUris(
        actor,
        sql`starts_with(${actors.uri}, ${`${new URL(signer.uri).origin}/`})`,
      );
      return new OrderedCollection({
        id: actorUrl(actor, "followers-sync"),
        totalItems: items.length,
        items: items.map((uri) => new URL(uri)),
      });
    },
  );

  federation.setObjectDispatcher(
    FeatureAuthorization,
    "/@{identifier}/features/{id}",
    async (_context, path) => {
      const actor = await servedAccount(path.identifier);
      if (!actor.featurable || !isId(path.id)) return null;
      const [row] = await db.select().from(features).where(eq(features.id, path.id));
      return row?.actorId === actor.id ? featureStamp(actor, row) : null;
    },
  );

  federation
    .setFollowingDispatcher("/@{identifier}/following", (_context, username, cursor) =>
      followPage(username, "following", cursor),
    )
    .setCounter(async (_context, username) => (await servedAccount(username)).followingCount)
    .setFirstCursor(() => "");
}
