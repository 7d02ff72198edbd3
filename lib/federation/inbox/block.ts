import { Refusal } from "@/lib/config/refusal";
import { addBlock } from "@/lib/moderation/blocks";
import { type Incoming, localAccount } from "./activity";

export async function onBlock({ activity, id, actor }: Incoming): Promise<void> {
  if (activity.target) throw new Refusal("A ban from a Lemmy community is not a block by its moderator.");
  await addBlock(actor, await localAccount(activity.object), "block", id);
}
