import { and, eq } from "drizzle-orm";
import { Refusal } from "@/lib/config/refusal";
import { blocks } from "@/lib/db/schema/social";
import { addBlock } from "@/lib/moderation/blocks";
import { type Incoming, localAccount } from "./activity";
import { enact } from "./ledger";

export async function onBlock({ activity, id, actor }: Incoming): Promise<void> {
  if (activity.target) throw new Refusal("A ban from a Lemmy community is not a block by its moderator.");
  const target = await localAccount(activity.object);
  const own = and(eq(blocks.actorId, actor.id), eq(blocks.targetId, target.id));
  await enact(actor, id, blocks, own, () => addBlock(actor, target, "block", id));
}
