import { deleteAccount } from "@/lib/accounts/delete";
import { Refusal } from "@/lib/config/refusal";
import { db } from "@/lib/db";
import { deleteRemotePost } from "@/lib/posts/delete";
import { findPostByUri } from "@/lib/posts/find";
import { insertPost } from "@/lib/posts/store";
import { sameOrigin } from "../json";
import { revokeStamp } from "../remote/quotes";
import { type Incoming, requireId } from "./activity";
import { moderate } from "./moderate";
import { revert } from "./undo";

export async function onDelete({ activity, actor }: Incoming): Promise<void> {
  const uri = requireId(activity.object);
  if (uri === actor.uri) return deleteAccount(actor);
  if (await moderate(actor, activity)) return;
  if (!sameOrigin(uri, actor.uri ?? "")) throw new Refusal("Only its author can delete a post.", 403);
  await revokeStamp(uri, actor);

  // If the post has not arrived yet, an empty row keeps it out when it does.
  const tombstone = {
    uri,
    authorId: actor.id,
    type: "Note",
    visibility: "direct",
    deletedAt: new Date(),
  } as const;
  if (await insertPost(db, tombstone)) return;
  const post = await findPostByUri(uri);
  // A row that is no post is a boost.
  await (post ? deleteRemotePost(actor, post) : revert(actor, uri));
}
