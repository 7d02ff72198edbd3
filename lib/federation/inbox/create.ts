import { Refusal } from "@/lib/config/refusal";
import { localPostId } from "@/lib/posts/address";
import { findPost } from "@/lib/posts/find";
import { vote } from "@/lib/posts/polls";
import { idOf, type Json, list, natural, nodes, text } from "../json";
import { resolvePost, storePost } from "../remote/posts";
import { type Incoming, ownObject, requireId } from "./activity";

const MAX_OBJECTS = 20;

/** A vote is a reply with a name and no text. GoToSocial sends all its choices in one Create. */
async function countVotes({ activity, actor }: Incoming): Promise<boolean> {
  const ballots = nodes(activity.object).filter((note) => text(note.name) && !natural(note, "content"));
  const post = await findPost(localPostId(idOf(ballots[0]?.inReplyTo) ?? ""));
  if (!post?.poll) return false;
  const titles = post.poll.options.map(({ title }) => title);
  await vote(
    actor,
    post.id,
    ballots.map((note) => titles.indexOf(text(note.name) ?? "")),
  );
  return true;
}

/** Some servers leave the author and the audience to the activity around the object. */
export const inheriting = (activity: Json, object: Json): Json => ({
  attributedTo: object.actor ?? activity.actor,
  ...(object.to || object.cc ? {} : { to: activity.to, cc: activity.cc }),
  ...object,
});

export async function onCreate(incoming: Incoming): Promise<void> {
  if (await countVotes(incoming)) return;
  const { activity, actor } = incoming;
  const objects = list(activity.object).slice(0, MAX_OBJECTS);
  if (objects.length === 0) throw new Refusal("The Create has no object.");
  for (const object of objects) {
    const own = ownObject(
      nodes(object).map((node) => inheriting(activity, node)),
      actor,
    );
    await (own ? storePost(own, { author: actor }) : resolvePost(requireId(object)));
  }
}
