import { Refusal } from "@/lib/config/refusal";
import { moveAccount } from "@/lib/follows/move";
import { idOf } from "../json";
import { resolveActor } from "../remote/actors";
import { type Incoming, requireId } from "./activity";

export async function onMove({ activity, actor }: Incoming): Promise<void> {
  if (idOf(activity.object) !== actor.uri) throw new Refusal("Only an account itself can move.", 403);
  await moveAccount(actor, await resolveActor(requireId(activity.target), { fresh: true }));
}
