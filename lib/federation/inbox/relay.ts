import { Refusal } from "@/lib/config/refusal";
import { localPostId } from "@/lib/posts/address";
import { deletePost } from "@/lib/posts/delete";
import { isType, type Json, nodes, typesOf } from "../json";
import { fetchObject, isGone } from "../remote/fetch";
import { resolvePost, storePost } from "../remote/posts";
import { type Incoming, knownPost, requireId } from "./activity";

/** Acts on an activity that a third party passed on. It is only a hint of what to ask the origin about. */
export async function relay(activity: Json, dispatch: Incoming["dispatch"]): Promise<void> {
  const uri = requireId(activity.object);
  if (isType(activity, "Like", "EmojiReact", "Undo")) {
    // A community relays every vote, so look first whether this one is about a post that we have.
    await knownPost(isType(activity, "Undo") ? nodes(activity.object)[0]?.object : uri);
    return dispatch(await fetchObject(requireId(activity)));
  }
  if (localPostId(uri)) return;
  if (isType(activity, "Create")) await resolvePost(uri);
  else if (isType(activity, "Update")) await storePost(await fetchObject(uri), { isUpdate: true });
  else if (isType(activity, "Delete")) {
    const post = await knownPost(uri);
    // A private post is 404 to us whether or not it exists.
    if (post.visibility === "followers" || post.visibility === "direct") return;
    await fetchObject(uri).catch((error: unknown) => {
      if (!isGone(error)) throw error;
      return deletePost(post.author, post.id);
    });
  } else throw new Refusal(`A relayed ${typesOf(activity)} is not supported.`);
}
