import type { Activity } from "@fedify/vocab";
import { and, inArray, type SQL, sql } from "drizzle-orm";
import type { PgColumn } from "drizzle-orm/pg-core";
import { active } from "@/lib/accounts/find";
import { federates, origin } from "@/lib/config/env";
import { db } from "@/lib/db";
import { isId } from "@/lib/db/columns";
import { type Actor, actors } from "@/lib/db/schema/actors";
import { posts, votes } from "@/lib/db/schema/posts";
import { follows } from "@/lib/db/schema/social";
import { getFederation } from "../federation";

const linked = (own: PgColumn, other: PgColumn, { id }: Actor): SQL =>
  sql`${actors.id} in (select ${other} from ${follows} where ${own} = ${id} and ${follows.accepted})`;

/** Conditions on `actors` that choose who gets an activity. */
export const to = {
  accounts: (...ids: (string | null)[]): SQL => inArray(actors.id, ids.filter(isId)),
  followersOf: (actor: Actor): SQL => linked(follows.followeeId, follows.followerId, actor),
  followedBy: (actor: Actor): SQL => linked(follows.followerId, follows.followeeId, actor),
  votersIn: (postId: string): SQL =>
    sql`${actors.id} in (select ${votes.actorId} from ${votes} where ${votes.postId} = ${postId})`,
  /** Those who passed a post on or answered it hold a copy, whether or not they follow its author. */
  holdersOf: (postId: string): SQL => sql`${actors.id} in (select ${posts.authorId} from ${posts}
    where ${posts.boostOfId} = ${postId} or ${posts.replyToId} = ${postId} or ${posts.quoteId} = ${postId})`,
  everyone: sql`true`,
};

/** The one place that sends. Each server gets one copy, at its shared inbox if it has one. */
export async function send(sender: Actor, activity: Activity, ...audience: SQL[]): Promise<void> {
  if (!federates()) return;
  const inbox = sql<string | null>`coalesce(${actors.sharedInboxUrl}, ${actors.inboxUrl})`;
  // One query for each part of the audience, so that each can use its index.
  const found = await Promise.all(
    audience.map((who) => db.selectDistinct({ inbox }).from(actors).where(and(who, active))),
  );
  const inboxes = new Set(found.flat().flatMap((row) => row.inbox ?? []));
  if (inboxes.size === 0) return;
  const recipients = [...inboxes].map((href) => ({ id: new URL(href), inboxId: new URL(href) }));
  const context = getFederation().createContext(new URL(origin()), undefined);
  await context.sendActivity({ identifier: sender.username }, recipients, activity, { fanout: "skip" });
}
