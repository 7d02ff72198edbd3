import { eq } from "drizzle-orm";
import { deleteAccount } from "@/lib/accounts/delete";
import { Refusal } from "@/lib/config/refusal";
import { db } from "@/lib/db";
import { posts } from "@/lib/db/schema/posts";
import { deletePost } from "@/lib/posts/delete";
import { findPostByUri } from "@/lib/posts/find";
import { settleQuote } from "@/lib/posts/quotes";
import { insertPost } from "@/lib/posts/store";
import { sameOrigin } from "../json";
import { type Incoming, requireId } from "./activity";

export async function onDelete({ activity, actor }: Incoming): Promise<void> {
  const uri = requireId(activity.object);
  if (uri === actor.uri) return deleteAccount(actor);
  if (!sameOrigin(uri, actor.uri ?? "")) throw new Refusal("Only its author can delete a post.", 403);

  // Deleting a stamp of consent takes the consent back.
  const [quote] = await db.select().from(posts).where(eq(posts.quoteAuthorization, uri));
  if (quote) return settleQuote(quote.id, undefined);

  // If the post has not arrived yet, an empty row keeps it out when it does.
  const tombstone = {
    uri,
    authorId: actor.id,
    type: "Note",
    visibility: "direct",
    deletedAt: new Date(),
  } as const;
  const post = !(await insertPost(db, tombstone)) && (await findPostByUri(uri));
  if (post && !post.deletedAt) await deletePost(actor, post.id);
}
