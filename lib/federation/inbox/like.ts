import { like } from "@/lib/posts/reactions";
import { text } from "../json";
import { type Incoming, knownPost } from "./activity";

/** Also takes EmojiReact, and Misskey's reactions: each account's first reaction counts as its like. */
export async function onLike({ activity, id, actor }: Incoming): Promise<void> {
  const emoji = text([activity._misskey_reaction, activity.content]);
  await like(actor, (await knownPost(activity.object)).id, {
    uri: id,
    emoji: emoji && [...emoji].slice(0, 100).join(""),
  });
}
