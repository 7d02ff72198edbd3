import { sql } from "drizzle-orm";
import type { Db } from "@/lib/db";
import { kv } from "@/lib/db/schema/federation";
import { enqueue } from ".";
import type { Change } from "./jobs";

const GAP = sql`interval '1 second'`;

/**
 * For a change that may reverse the one before it, such as a like and its undoing. Servers handle what arrives
 * together in any order, so one account's changes to one post or account leave a second apart.
 */
export async function federateInTurn(
  tx: Db,
  change: Change & ({ postId: string } | { targetId: string }),
): Promise<void> {
  const subject = "postId" in change ? change.postId : change.targetId;
  const key = ["turn", "actorId" in change ? change.actorId : "", subject];
  const [turn] = await tx
    .insert(kv)
    .values({ key, value: true, expiresAt: sql`now() + ${GAP}` })
    .onConflictDoUpdate({
      target: kv.key,
      set: { expiresAt: sql`greatest(${kv.expiresAt}, now()) + ${GAP}` },
    })
    .returning({ start: sql`${kv.expiresAt} - ${GAP}`.mapWith(kv.expiresAt) });
  await enqueue(tx, "federate", change, { startAfter: turn?.start });
}
