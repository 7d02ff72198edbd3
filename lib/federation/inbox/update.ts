import { Refusal } from "@/lib/config/refusal";
import { dateOf, ids, sameOrigin } from "../json";
import { isActor } from "../proof";
import { forgetKey } from "../public-keys";
import { storeActor } from "../remote/actors";
import { storePost } from "../remote/posts";
import { type Incoming, provedObject } from "./activity";

export async function onUpdate(incoming: Incoming): Promise<void> {
  const { activity, actor } = incoming;
  const proved = await provedObject(activity.object, incoming);
  const { id, json, by } = proved;
  if (!isActor(json)) return void (await storePost(proved, { author: actor, sentIn: "Update" }));
  if (id !== actor.uri) throw new Refusal("Only an account itself can change its profile.", 403);
  for (const keyId of ids(json.publicKey)) if (sameOrigin(keyId, id)) await forgetKey(keyId);
  await storeActor(proved, by === "signature" ? dateOf([json.updated, activity.published]) : undefined);
}
