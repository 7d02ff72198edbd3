import { and, eq } from "drizzle-orm";
import { likes } from "@/lib/db/schema/posts";
import { like } from "@/lib/posts/reactions";
import { text } from "../json";
import { type Incoming, knownPost } from "./activity";
import { enact } from "./ledger";

/** Also takes EmojiReact, and Misskey's reactions: an account's reactions to a post count as one like. */
export async function onLike({ activity, id, actor }: Incoming): Promise<void> {
  const emoji = text([activity._misskey_reaction, activity.content]);
  const post = await knownPost(activity.object);
  await enact(actor, id, likes, and(eq(likes.actorId, actor.id), eq(likes.postId, post.id)), () =>
    like(actor, post.id, { uri: id, emoji: emoji && [...emoji].slice(0, 100).join("") }),
  );
}
