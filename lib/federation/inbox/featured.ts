import { Refusal } from "@/lib/config/refusal";
import { setPinned } from "@/lib/posts/edit";
import { idOf } from "../json";
import { resolvePost } from "../remote/posts";
import { type Incoming, knownPost, requireId } from "./activity";

function requireFeatured({ activity, actor }: Incoming): void {
  if (idOf(activity.target) !== actor.featuredUrl)
    throw new Refusal("Only pinned posts can be added and removed.");
}

export async function onAdd(incoming: Incoming): Promise<void> {
  requireFeatured(incoming);
  await setPinned(incoming.actor, (await resolvePost(requireId(incoming.activity.object))).id, true);
}

export async function onRemove(incoming: Incoming): Promise<void> {
  requireFeatured(incoming);
  await setPinned(incoming.actor, (await knownPost(incoming.activity.object)).id, false);
}
