import type { Activity } from "@fedify/vocab";
import { and, inArray, type SQL, sql } from "drizzle-orm";
import type { PgColumn } from "drizzle-orm/pg-core";
import { active } from "@/lib/accounts/find";
import { federates } from "@/lib/config/env";
import { db } from "@/lib/db";
import { isId } from "@/lib/db/columns";
import { type Actor, actors } from "@/lib/db/schema/actors";
import { likes, posts, votes } from "@/lib/db/schema/posts";
import { follows } from "@/lib/db/schema/social";
import { contextLoader } from "../contexts";
import { queueActivity } from "./queue";

const linked = (own: PgColumn, other: PgColumn, { id }: Actor): SQL =>
  sql`${actors.id} in (select ${other} from ${follows} where ${own} = ${id} and ${follows.accepted})`;

/** Conditions on `actors` that choose who gets an activity. */
export const to = {
  accounts: (...ids: (string | null)[]): SQL => inArray(actors.id, ids.filter(isId)),
  followersOf: (actor: Actor): SQL => linked(follows.followeeId, follows.followerId, actor),
  followedBy: (actor: Actor): SQL => linked(follows.followerId, follows.followeeId, actor),
  votersIn: (postId: string): SQL =>
    sql`${actors.id} in (select ${votes.actorId} from ${votes} where ${votes.postId} = ${postId})`,
  likersOf: (postId: string): SQL =>
    sql`${actors.id} in (select ${likes.actorId} from ${likes} where ${likes.postId} = ${postId})`,
  /** Those who passed a post on or answered it hold a copy, whether or not they follow its author. */
  holdersOf: (postId: string): SQL => sql`${actors.id} in (select ${posts.authorId} from ${posts}
    where ${posts.boostOfId} = ${postId} or ${posts.replyToId} = ${postId} or ${posts.quoteId} = ${postId})`,
  everyone: sql`true`,
};

/** Each server gets one copy, at its shared inbox if it has one. */
export async function inboxesOf(...audience: SQL[]): Promise<string[]> {
  if (!federates()) return [];
  const inbox = sql<string | null>`coalesce(${actors.sharedInboxUrl}, ${actors.inboxUrl})`;
  // One query for each part of the audience, so that each can use its index.
  const found = await Promise.all(
    audience.map((who) => db.selectDistinct({ inbox }).from(actors).where(and(who, active))),
  );
  return [...new Set(found.flat().flatMap((row) => row.inbox ?? []))];
}

/** The one place that sends. */
export async function send(sender: Actor, activity: Activity, ...audience: SQL[]): Promise<void> {
  const inboxes = await inboxesOf(...audience);
  if (inboxes.length > 0) await queueActivity(sender, await activity.toJsonLd({ contextLoader }), inboxes);
}
