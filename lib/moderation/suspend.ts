import { eq } from "drizzle-orm";
import { isLocal } from "@/lib/accounts/address";
import { requireOwner } from "@/lib/accounts/setup";
import { Refusal } from "@/lib/config/refusal";
import { db } from "@/lib/db";
import { type Actor, actors } from "@/lib/db/schema/actors";

/** A suspended account cannot sign in, and nothing of it is shown or served. Lifting it restores everything. */
export async function setSuspended(owner: Actor, target: Actor, suspended: boolean): Promise<void> {
  requireOwner(owner);
  if (!isLocal(target) || target.isOwner || target.type === "Application")
    throw new Refusal("That account cannot be suspended.");
  await db
    .update(actors)
    .set({ suspendedAt: suspended ? new Date() : null })
    .where(eq(actors.id, target.id));
}
