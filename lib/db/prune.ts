import { lt, type SQL, sql } from "drizzle-orm";
import { env } from "@/lib/config/env";
import { db } from ".";
import { newId } from "./columns";
import { invites, sessions, verifications } from "./schema/auth";
import { kv, outgoing, withdrawn } from "./schema/federation";

const BATCH = 1000;
const daysAgo = (days: number): Date => new Date(Date.now() - days * 86_400_000);

const byLocal = (table: string, link: SQL, actorColumn: string): SQL =>
  sql`exists (select from ${sql.raw(table)} x join actors a on a.id = x.${sql.raw(actorColumn)} where ${link} and a.host is null)`;

/** Someone here wrote to it, was told of it, reacted to, saved or reported it, or it is part of a local thread. */
const touched = sql.join(
  [
    byLocal("posts", sql`(x.reply_to_id = p.id or x.quote_id = p.id or x.boost_of_id = p.id)`, "author_id"),
    byLocal("posts", sql`x.id in (p.reply_to_id, p.quote_id, p.boost_of_id)`, "author_id"),
    byLocal("likes", sql`x.post_id = p.id`, "actor_id"),
    byLocal("votes", sql`x.post_id = p.id`, "actor_id"),
    sql`exists (select from bookmarks b where b.post_id = p.id)`,
    sql`exists (select from actors a where a.id = any(p.mention_ids) and a.host is null)`,
    sql`exists (select from reports r where p.id = any(r.post_ids))`,
    // It holds a kept reply, or a recent boost or quote, in place.
    sql`exists (select from posts x where x.reply_to_id = p.id or x.quote_id = p.id or x.boost_of_id = p.id)`,
    sql`p.pinned_at is not null`,
  ],
  sql` or `,
);

/** Deletes what has expired, and old remote posts that nobody here touched. Stops starting batches at `deadline`. */
export async function prune(deadline: Date): Promise<void> {
  const now = new Date();
  await db.delete(kv).where(lt(kv.expiresAt, now));
  await db.delete(invites).where(lt(invites.expiresAt, now));
  await db.delete(sessions).where(lt(sessions.expiresAt, now));
  await db.delete(verifications).where(lt(verifications.expiresAt, now));
  // Longer than any server's retries, ours included.
  await db.delete(outgoing).where(lt(outgoing.createdAt, daysAgo(14)));
  await db.delete(withdrawn).where(lt(withdrawn.createdAt, daysAgo(14)));

  const cutoff = newId(daysAgo(env().REMOTE_POST_DAYS));
  for (let deleted = 1; deleted > 0 && new Date() < deadline; ) {
    const result = await db.execute(sql`delete from posts where id in (
      select id from posts p where uri is not null and id < ${cutoff} and not (${touched}) limit ${BATCH})`);
    deleted = result.rowCount ?? 0;
  }
}
