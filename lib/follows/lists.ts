import { and, eq, type SQL } from "drizzle-orm";
import { active } from "@/lib/accounts/find";
import { db } from "@/lib/db";
import { type Cursor, inPage, type Page, pageOrder, rowLimit, toPage } from "@/lib/db/paging";
import { type Actor, actors } from "@/lib/db/schema/actors";
import { follows } from "@/lib/db/schema/social";

/** "requests" are the accounts that wait for approval: show them to `actor` alone. */
export type FollowList = "followers" | "following" | "requests";

export async function listFollows(
  actor: Actor,
  list: FollowList,
  cursor: Cursor = {},
  where?: SQL,
): Promise<Page<Actor>> {
  const [own, other] =
    list === "following"
      ? [follows.followerId, follows.followeeId]
      : [follows.followeeId, follows.followerId];
  const rows = await db
    .select({ id: follows.id, actor: actors })
    .from(follows)
    .innerJoin(actors, eq(actors.id, other))
    .where(
      and(
        eq(own, actor.id),
        eq(follows.accepted, list !== "requests"),
        active,
        inPage(follows.id, cursor),
        where,
      ),
    )
    .orderBy(pageOrder(follows.id, cursor))
    .limit(rowLimit(cursor));
  return toPage(rows, cursor, (page) => page.map((row) => row.actor));
}
