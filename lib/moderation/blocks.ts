import { and, eq } from "drizzle-orm";
import { isLocal } from "@/lib/accounts/address";
import { latestOf } from "@/lib/accounts/find";
import { Refusal } from "@/lib/config/refusal";
import { db } from "@/lib/db";
import { type Cursor, inPage, type Page, pageOrder, rowLimit, toPage } from "@/lib/db/paging";
import { type Actor, actors } from "@/lib/db/schema/actors";
import { blocks } from "@/lib/db/schema/social";
import { endFollow, lockPair } from "@/lib/follows/follow";
import { transaction } from "@/lib/queue";
import { federateInTurn } from "@/lib/queue/turns";

export type BlockKind = typeof blocks.$inferSelect.kind;

/** Blocks or mutes. A block ends the follows both ways and is sent to its target; a mute is private. */
export async function addBlock(actor: Actor, target: Actor, kind: BlockKind, uri?: string): Promise<void> {
  if (actor.id === target.id) throw new Refusal(`You cannot ${kind} yourself.`);
  const pair = { actorId: actor.id, targetId: target.id };
  await transaction(async (tx) => {
    await lockPair(tx, actor, target);
    const [row] = await tx
      .insert(blocks)
      .values({ ...pair, kind, uri })
      .onConflictDoNothing()
      .returning();
    if (!row || kind === "mute") return;
    await endFollow(tx, actor, target, actor);
    await endFollow(tx, target, actor, actor);
    if (isLocal(actor)) await federateInTurn(tx, { ...pair, kind: "blocked", blockId: row.id });
  });
  // What is decided here about an account that has moved holds for its new one too.
  const moved = isLocal(actor) && target.movedToId && (await latestOf(target));
  if (moved && !moved.movedToId && moved.id !== actor.id) await addBlock(actor, moved, kind);
}

export async function removeBlock(actor: Actor, target: Actor, kind: BlockKind): Promise<void> {
  await transaction(async (tx) => {
    const [row] = await tx
      .delete(blocks)
      .where(and(eq(blocks.actorId, actor.id), eq(blocks.targetId, target.id), eq(blocks.kind, kind)))
      .returning();
    if (!row || kind === "mute" || !isLocal(actor)) return;
    await federateInTurn(tx, {
      kind: "unblocked",
      actorId: actor.id,
      targetId: target.id,
      blockId: row.id,
    });
  });
}

export async function listBlocks(actor: Actor, kind: BlockKind, cursor: Cursor = {}): Promise<Page<Actor>> {
  const rows = await db
    .select({ id: blocks.id, target: actors })
    .from(blocks)
    .innerJoin(actors, eq(actors.id, blocks.targetId))
    .where(and(eq(blocks.actorId, actor.id), eq(blocks.kind, kind), inPage(blocks.id, cursor)))
    .orderBy(pageOrder(blocks.id, cursor))
    .limit(rowLimit(cursor));
  return toPage(rows, cursor, (page) => page.map(({ target }) => target));
}
