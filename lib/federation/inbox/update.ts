import { Refusal } from "@/lib/config/refusal";
import { dateOf, ids, nodes } from "../json";
import { forgetKey } from "../public-keys";
import { isActor, resolveActor, storeActor } from "../remote/actors";
import { fetchObject } from "../remote/fetch";
import { storePost } from "../remote/posts";
import { type Incoming, ownObject, requireId } from "./activity";
import { inheriting } from "./create";

export async function onUpdate({ activity, actor }: Incoming): Promise<void> {
  const uri = requireId(activity.object);
  const [object] = nodes(activity.object);
  if (uri === actor.uri) {
    for (const keyId of ids(object?.publicKey)) if (keyId.startsWith(uri)) await forgetKey(keyId);
    await (object
      ? storeActor(object, dateOf([object.updated, activity.published]))
      : resolveActor(uri, { fresh: true }));
    return;
  }
  if (object && isActor(object)) throw new Refusal("Only an account itself can change its profile.", 403);
  const own = object && ownObject(inheriting(activity, object), actor);
  await storePost(own ?? (await fetchObject(uri)), { author: own && actor, isUpdate: true });
}
