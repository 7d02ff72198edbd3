import { Refusal } from "@/lib/config/refusal";
import { htmlToText } from "@/lib/content/text";
import { localPostId } from "@/lib/posts/address";
import { findPost } from "@/lib/posts/find";
import { vote } from "@/lib/posts/polls";
import { idOf, list, natural, nodes, text } from "../json";
import { signedBy } from "../proof";
import { storeByLink, storePost } from "../remote/posts";
import { type Incoming, requireId } from "./activity";

const MAX_OBJECTS = 20;

/** A vote is a reply with a name and no text, which snac spells `<br>`. GoToSocial sends all its choices in one Create. */
async function countVotes({ activity, actor }: Incoming): Promise<boolean> {
  const ballots = nodes(activity.object).filter(
    (note) => text(note.name) && !htmlToText(natural(note, "content") ?? ""),
  );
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

export async function onCreate(incoming: Incoming): Promise<void> {
  if (await countVotes(incoming)) return;
  const { activity, actor } = incoming;
  const objects = list(activity.object).slice(0, MAX_OBJECTS);
  if (objects.length === 0) throw new Refusal("The Create has no object.");
  for (const object of objects) {
    const own = signedBy(actor, object, activity);
    await (own ? storePost(own, { author: actor, sentIn: "Create" }) : storeByLink(requireId(object)));
  }
}
