import { newId } from "@/lib/db/columns";
import { findPost, findPostByUri } from "@/lib/posts/find";
import { boost } from "@/lib/posts/reactions";
import { idOf, isType, nodes } from "../json";
import { readVisibility } from "../remote/audience";
import { fetchObject } from "../remote/fetch";
import { publishedAt, storePost } from "../remote/posts";
import { type Incoming, ownObject, requireId } from "./activity";
import { relay } from "./relay";

/** A boost, or a community passing on what one of its members did. */
export async function onAnnounce({ activity, actor, dispatch }: Incoming): Promise<void> {
  const uri = requireId(activity);
  const [embedded] = nodes(activity.object);
  let post = embedded?.object ? undefined : await findPostByUri(requireId(activity.object));
  if (!post) {
    const object = embedded?.object
      ? embedded
      : (ownObject(embedded, actor) ?? (await fetchObject(requireId(activity.object))));
    if (object.object) await relay(object, dispatch);
    if (object.object && !isType(object, "Create")) return;
    post = await (object.object
      ? findPostByUri(idOf(object.object) ?? "")
      : findPost(await storePost(object)));
  }
  // A community announces each comment too. Those belong in their thread, not in the timeline.
  if (!post || (actor.type === "Group" && (post.replyToUri || post.replyToId))) return;
  const at = publishedAt(activity);
  const visibility = readVisibility(activity, actor);
  await boost(actor, post.id, {
    id: newId(at),
    uri,
    publishedAt: at,
    visibility: visibility === "direct" ? "followers" : visibility,
  });
}
