import { and, eq, type SQL, sql } from "drizzle-orm";
import { type Db, db } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { withdrawn } from "@/lib/db/schema/federation";
import type { likes, posts } from "@/lib/db/schema/posts";
import type { blocks, follows } from "@/lib/db/schema/social";

// Activities and their Undos repeat and overtake each other, and snac gives a new like the id of the undone one.
// So each id keeps the latest time at which its sender did it and undid it, and the later of the two wins.

type Entry = typeof withdrawn.$inferSelect | undefined;

const target = [withdrawn.actorId, withdrawn.uri];

/** Whether the activity counts. Without a later `published`, an id that was undone stays so. */
export const stands = (entry: Entry): boolean => !entry?.undoneAt || (entry.doneAt ?? 0) > entry.undoneAt;

export async function entryOf({ id }: Actor, uri: string): Promise<Entry> {
  const [entry] = await db
    .select()
    .from(withdrawn)
    .where(and(eq(withdrawn.actorId, id), eq(withdrawn.uri, uri)));
  return entry;
}

export async function markDone(actor: Actor, uri: string, doneAt?: Date): Promise<Entry> {
  if (!doneAt) return entryOf(actor, uri);
  const [entry] = await db
    .insert(withdrawn)
    .values({ actorId: actor.id, uri, doneAt, undoneAt: null })
    .onConflictDoUpdate({
      target,
      set: { doneAt: sql`greatest(${withdrawn.doneAt}, excluded.done_at)`, createdAt: new Date() },
    })
    .returning();
  return entry;
}

/** With no time given, it undoes all that has come so far. */
export async function markUndone(actor: Actor, uri: string, at?: Date, tx: Db = db): Promise<Entry> {
  const undoneAt = sql`greatest(${withdrawn.undoneAt}, excluded.undone_at, ${at ? null : withdrawn.doneAt})`;
  const [entry] = await tx
    .insert(withdrawn)
    .values({ actorId: actor.id, uri, undoneAt: at ?? new Date() })
    .onConflictDoUpdate({ target, set: { undoneAt, createdAt: new Date() } })
    .returning();
  return entry;
}

type Acts = typeof follows | typeof likes | typeof posts | typeof blocks;

/**
 * Gives the row of an earlier act the id of a new one. The earlier one's Undo may be on its way, as when a
 * reaction is changed on Misskey, and must not end this one. Returns whether there is a row.
 */
export async function takeOver(actor: Actor, uri: string, table: Acts, which?: SQL): Promise<boolean> {
  const [row] = await db.select({ id: table.id, uri: table.uri }).from(table).where(which);
  if (!row || row.uri === uri) return Boolean(row);
  return db.transaction(async (tx) => {
    const { rowCount } = await tx.update(table).set({ uri }).where(eq(table.id, row.id));
    if (row.uri) await markUndone(actor, row.uri, undefined, tx);
    return Boolean(rowCount);
  });
}

/** Runs `act`, which adds a row unless there is one, and sees to it that the row stands under `uri`. */
export async function enact(
  actor: Actor,
  uri: string | undefined,
  table: Acts,
  which: SQL | undefined,
  act: () => Promise<void>,
): Promise<void> {
  await act();
  // If the row is gone, the earlier act's Undo came in between.
  if (uri && !(await takeOver(actor, uri, table, which))) await act();
}
