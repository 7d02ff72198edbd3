import { and, eq, sql } from "drizzle-orm";
import { db } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { withdrawn } from "@/lib/db/schema/federation";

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
export async function markUndone(actor: Actor, uri: string, at?: Date): Promise<Entry> {
  const undoneAt = sql`greatest(${withdrawn.undoneAt}, excluded.undone_at, ${at ? null : withdrawn.doneAt})`;
  const [entry] = await db
    .insert(withdrawn)
    .values({ actorId: actor.id, uri, undoneAt: at ?? new Date() })
    .onConflictDoUpdate({ target, set: { undoneAt, createdAt: new Date() } })
    .returning();
  return entry;
}
