import { Refusal } from "@/lib/config/refusal";
import { localPostId } from "@/lib/posts/address";
import { deleteRemotePost } from "@/lib/posts/delete";
import { isShareable } from "@/lib/posts/visibility";
import { isType, type Json, nodes, typesOf } from "../json";
import { fetchProved } from "../proof";
import { hasVanished } from "../remote/fetch";
import { storeByLink, storePost } from "../remote/posts";
import { recheckStamp } from "../remote/quotes";
import { type Incoming, knownPost, requireId } from "./activity";

/** Acts on an activity that a third party passed on. It is only a hint of what to ask the origin about. */
export async function relay(activity: Json, dispatch: Incoming["dispatch"]): Promise<void> {
  const uri = requireId(activity.object);
  if (isType(activity, "Like", "EmojiReact", "Undo")) {
    // A community relays every vote, so look first whether this one is about a post that we have.
    await knownPost(isType(activity, "Undo") ? nodes(activity.object)[0]?.object : uri);
    const proved = await fetchProved(requireId(activity));
    const [vote = {}] = isType(proved.json, "Undo") ? nodes(proved.json.object) : [proved.json];
    if (!isType(vote, "Like", "EmojiReact", "Dislike"))
      throw new Refusal("What was relayed as a vote is no vote.");
    return dispatch(proved);
  }
  if (localPostId(uri)) return;
  if (isType(activity, "Create")) await storeByLink(uri);
  else if (isType(activity, "Update")) await storePost(await fetchProved(uri), { sentIn: "Update" });
  else if (isType(activity, "Delete")) {
    if (await recheckStamp(uri)) return;
    const post = await knownPost(uri);
    // A private post is 404 to us whether or not it exists.
    if (isShareable(post) && (await hasVanished(uri))) await deleteRemotePost(post.author, post);
  } else throw new Refusal(`A relayed ${typesOf(activity)} is not supported.`);
}
