import { and, eq, isNull } from "drizzle-orm";
import { findActor } from "@/lib/accounts/find";
import { db } from "@/lib/db";
import { actors } from "@/lib/db/schema/actors";
import { posts } from "@/lib/db/schema/posts";
import { enqueue, enqueueAll, transaction } from "@/lib/queue";
import type { Jobs } from "@/lib/queue/jobs";
import { resolveActor } from "./actors";

/** Queues a recheck of each account that a migration has marked, by setting its `fetchedAt` to the epoch. */
export async function queueRechecks(): Promise<void> {
  const marked = eq(actors.fetchedAt, new Date(0));
  if ((await db.$count(actors, marked)) === 0) return;
  await transaction(async (tx) => {
    const rows = await tx
      .update(actors)
      .set({ fetchedAt: null })
      .where(marked)
      .returning({ actorId: actors.id });
    // One group, so that thousands of these leave most of the lane free.
    await enqueueAll(
      tx,
      "recheck",
      rows.map((payload) => ({ payload, group: "recheck", priority: -1 })),
    );
    const waiting = and(isNull(posts.uri), eq(posts.quoteState, "pending"), isNull(posts.deletedAt));
    for (const { postId } of await tx.select({ postId: posts.id }).from(posts).where(waiting))
      await enqueue(tx, "federate", { kind: "quote-pending", postId });
  });
}

/** Fetches a remote account again, or sends a local one again. */
export async function recheck({ actorId }: Jobs["recheck"]): Promise<void> {
  const actor = await findActor(actorId);
  if (actor?.uri) await resolveActor(actor.uri, { fresh: true });
  else if (actor) await enqueue(db, "federate", { kind: "profile-edited", actorId });
}
