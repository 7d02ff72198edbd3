import { addBlock } from "@/lib/moderation/blocks";
import { type Incoming, localAccount } from "./activity";

export async function onBlock({ activity, id, actor }: Incoming): Promise<void> {
  await addBlock(actor, await localAccount(activity.object), "block", id);
}
