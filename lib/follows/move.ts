import { and, eq, isNull } from "drizzle-orm";
import { actorUri, handleOf, isLocal } from "@/lib/accounts/address";
import { saveProfile } from "@/lib/accounts/profile";
import { isRefusal, Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { db } from "@/lib/db";
import { type Actor, actors } from "@/lib/db/schema/actors";
import { blocks, follows } from "@/lib/db/schema/social";
import { addBlock } from "@/lib/moderation/blocks";
import { enqueue, transaction } from "@/lib/queue";
import { follow, unfollow } from "./follow";

/** Declares that `old` is the same person, which lets it move its followers here. */
export async function addAlias(actor: Actor, old: Actor): Promise<void> {
  if (old.id === actor.id) throw new Refusal("An account cannot be its own alias.");
  const aliases = [...new Set([...actor.aliases, actorUri(old)])];
  if (aliases.length > limits.aliases) throw new Refusal(`An account may have ${limits.aliases} aliases.`);
  await saveProfile(actor, { aliases });
}

export async function removeAlias(actor: Actor, uri: string): Promise<void> {
  await saveProfile(actor, { aliases: actor.aliases.filter((alias) => alias !== uri) });
}

function unlessRefused(error: unknown): void {
  if (!isRefusal(error)) throw error;
}

/** Moves an account, local or remote, with the follows, blocks and mutes of people here. `target` must be freshly fetched. */
export async function moveAccount(actor: Actor, target: Actor): Promise<void> {
  if (target.id === actor.id || target.movedToId)
    throw new Refusal(`Nobody can move to ${handleOf(target)}.`);
  if (!target.aliases.includes(actorUri(actor))) {
    throw new Refusal(`First add ${handleOf(actor)} as an alias of ${handleOf(target)}.`);
  }
  const decided = await db
    .select({ by: actors, kind: blocks.kind })
    .from(blocks)
    .innerJoin(actors, eq(actors.id, blocks.actorId))
    .where(and(eq(blocks.targetId, actor.id), isNull(actors.host)));
  for (const { by, kind } of decided) await addBlock(by, target, kind).catch(unlessRefused);
  const localFollowers = await db
    .select({ follower: actors })
    .from(follows)
    .innerJoin(actors, eq(actors.id, follows.followerId))
    .where(and(eq(follows.followeeId, actor.id), isNull(actors.host)));
  for (const { follower } of localFollowers) {
    await follow(follower, target).catch(unlessRefused);
    await unfollow(follower, actor);
  }
  // Last, so that a job that dies half way is not taken for done.
  await transaction(async (tx) => {
    await tx.update(actors).set({ movedToId: target.id }).where(eq(actors.id, actor.id));
    if (!isLocal(actor)) return;
    await enqueue(tx, "federate", { kind: "profile-edited", actorId: actor.id });
    await enqueue(tx, "federate", { kind: "moved", actorId: actor.id });
  });
}

/** Reopens a local account that moved. The followers that left do not come back. */
export async function cancelMove(actor: Actor): Promise<void> {
  await saveProfile(actor, { movedToId: null });
}
