import { v5 as uuidFrom } from "uuid";
import { isActive } from "@/lib/accounts/address";
import { limits } from "@/lib/config/site";
import { countUse } from "@/lib/db/kv";
import { relationship } from "@/lib/follows/relationship";
import { localPostId } from "@/lib/posts/address";
import { findPost, findPostByUri } from "@/lib/posts/find";
import { isShareable } from "@/lib/posts/visibility";
import { idOf, isType, type Json, list, nodes, sameOrigin, text } from "../json";
import { queueLetter } from "../outbox/queue";
import { inboxesOf, to } from "../outbox/send";
import { readVisibility } from "../remote/audience";

/** Whether it has a signature inside, by a key of its actor. Those who get it check that signature themselves. */
function isSelfSigned(activity: Json, actor: string): boolean {
  const keyId = idOf([nodes(activity.signature)[0]?.creator, nodes(activity.proof)[0]?.verificationMethod]);
  return [`${actor}#`, `${actor}/`].some((prefix) => keyId?.startsWith(prefix));
}

/**
 * Passes a public reply to a local post, or its edit or Delete, on to that author's followers. `sent` is the
 * activity as its own actor delivered it. What reached us forwarded never comes here, so nothing can loop.
 */
export async function forwardReply(activity: Json, sent: string): Promise<void> {
  const [actor = "", isDelete] = [idOf(activity.actor), isType(activity, "Delete")];
  const [object = {}] = nodes(activity.object);
  const mayBeOurs =
    isDelete || (isType(activity, "Create", "Update") && localPostId(idOf(object.inReplyTo) ?? ""));
  if (!mayBeOurs || list(activity.object).length !== 1 || !isSelfSigned(activity, actor)) return;

  const reply = await findPostByUri(idOf(activity.object) ?? "");
  if (reply?.author.uri !== actor || isDelete !== Boolean(reply.deletedAt)) return;
  const copy = {
    visibility: isDelete ? reply.visibility : readVisibility({ ...activity, ...object }, reply.author),
  };
  const parent = await findPost(reply.replyToId);
  if (!parent || parent.uri || !isActive(parent.author) || (parent.deletedAt && !isDelete)) return;
  if (![reply, copy, parent].every(isShareable) || reply.hiddenAt) return;
  const { blocking, blockedBy } = await relationship(parent.author, reply.author);
  if (blocking || blockedBy) return;
  if (!isDelete && (await countUse(["forwards", reply.authorId], 3600)) > limits.forwardsPerHour) return;

  const inboxes = await inboxesOf(to.followersOf(parent.author));
  const edit = isType(activity, "Update") ? [idOf(activity), text(object.updated)] : [];
  await queueLetter(
    parent.author,
    sent,
    inboxes.filter((inbox) => !sameOrigin(inbox, actor)),
    {
      id: uuidFrom([isDelete, ...edit].join(), reply.id),
      postId: isDelete ? undefined : reply.id,
    },
  );
}
