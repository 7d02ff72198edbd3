import { actorUri } from "@/lib/accounts/address";
import type { Actor } from "@/lib/db/schema/actors";
import { setRemoved } from "@/lib/moderation/replies";
import { findPostByUri } from "@/lib/posts/find";
import { isShareable } from "@/lib/posts/visibility";
import { idOf, isType, type Json, nodes } from "../json";

/**
 * Applies a removal, or its Undo, that a community has signed. It speaks for its moderators, but only about posts
 * that their authors put in it. Returns whether the activity was one.
 */
export async function moderate(group: Actor, activity: Json): Promise<boolean> {
  const isUndo = isType(activity, "Undo");
  const [removal] = isUndo ? nodes(activity.object) : [activity];
  if (group.type !== "Group" || !removal || !isType(removal, "Delete")) return false;
  const post = await findPostByUri(idOf(removal.object) ?? "");
  if (post?.groupId !== group.id || post.authorId === group.id || !isShareable(post)) return false;
  // Lemmy marks a moderator's removal by a `summary`, the reason, even of the moderator's own post.
  if (idOf(removal.actor) === actorUri(post.author) && removal.summary === undefined) return false;
  await setRemoved(post, !isUndo);
  return true;
}
