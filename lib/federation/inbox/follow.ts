import { and, eq, ne } from "drizzle-orm";
import { db } from "@/lib/db";
import { follows } from "@/lib/db/schema/social";
import { follow } from "@/lib/follows/follow";
import { type Incoming, localAccount, requireId } from "./activity";
import { markUndone } from "./ledger";

export async function onFollow({ activity, actor }: Incoming): Promise<void> {
  const [uri, followee] = [requireId(activity), await localAccount(activity.object)];
  // A new Follow replaces the last one, whose Undo may still be on its way and must not end this one.
  const [earlier] = await db
    .select()
    .from(follows)
    .where(and(eq(follows.followerId, actor.id), eq(follows.followeeId, followee.id), ne(follows.uri, uri)));
  await follow(actor, followee, uri);
  if (earlier?.uri) await markUndone(actor, earlier.uri);
}
