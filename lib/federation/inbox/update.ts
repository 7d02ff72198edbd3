import { Refusal } from "@/lib/config/refusal";
import { ids, nodes } from "../json";
import { isActor, resolveActor, storeActor } from "../remote/actors";
import { fetchObject } from "../remote/fetch";
import { storePost } from "../remote/posts";
import { forgetKey } from "../signature";
import { type Incoming, ownObject, requireId } from "./activity";
import { inheriting } from "./create";

export async function onUpdate({ activity, actor }: Incoming): Promise<void> {
  const uri = requireId(activity.object);
  const [object] = nodes(activity.object);
  if (uri === actor.uri) {
    for (const keyId of ids(object?.publicKey)) if (keyId.startsWith(uri)) await forgetKey(keyId);
    // A profile has no version by which to order its Updates, so the current one is fetched if it can be.
    await resolveActor(uri, { fresh: true }).catch((error: unknown) => {
      if (!object) throw error;
      return storeActor(object);
    });
    return;
  }
  if (object && isActor(object)) throw new Refusal("Only an account itself can change its profile.", 403);
  const own = object && ownObject(inheriting(activity, object), actor);
  await storePost(own ?? (await fetchObject(uri)), { author: own && actor, isUpdate: true });
}
