import { hash } from "node:crypto";
import { and, eq, isNotNull, type SQL } from "drizzle-orm";
import { db } from "@/lib/db";
import { type Actor, actors } from "@/lib/db/schema/actors";
import { follows } from "@/lib/db/schema/social";
import { actorUrl } from "./ids";

// FEP-8fcf. A server shows a followers-only post to whoever it thinks follows its author. So each delivery says who
// does, as a digest, and a server that disagrees fetches its own share of the list.

/** The ids of an account's remote followers. */
export async function followerUris({ id }: Actor, where?: SQL): Promise<string[]> {
  const rows = await db
    .select({ uri: actors.uri })
    .from(follows)
    .innerJoin(actors, eq(actors.id, follows.followerId))
    .where(and(eq(follows.followeeId, id), follows.accepted, isNotNull(actors.uri), where));
  return rows.flatMap(({ uri }) => uri ?? []);
}

/** Gives the `Collection-Synchronization` header for any inbox, from one query. */
export async function syncHeaders(sender: Actor): Promise<(inbox: string) => Record<string, string>> {
  const byOrigin = Map.groupBy(await followerUris(sender), (uri) => new URL(uri).origin);
  const [collection, partial] = [actorUrl(sender, "followers"), actorUrl(sender, "followers-sync")];
  return (inbox) => {
    const uris = byOrigin.get(new URL(inbox).origin) ?? [];
    const digest = uris.reduce((sum, uri) => sum ^ BigInt(`0x${hash("sha256", uri)}`), 0n);
    const hex = digest.toString(16).padStart(64, "0");
    return {
      "collection-synchronization": `collectionId="${collection}", url="${partial}", digest="${hex}"`,
    };
  };
}
