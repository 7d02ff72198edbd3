import { and, eq, not, or, sql } from "drizzle-orm";
import { Refusal } from "@/lib/config/refusal";
import { type Actor, actors } from "@/lib/db/schema/actors";
import { apiTokens, users } from "@/lib/db/schema/auth";
import { bookmarks } from "@/lib/db/schema/bookmarks";
import { outgoing } from "@/lib/db/schema/federation";
import { emptied, likes, posts } from "@/lib/db/schema/posts";
import { follows, notifications } from "@/lib/db/schema/social";
import { enqueue, transaction } from "@/lib/queue";
import { isLocal } from "./address";

/** Removes all that an account made. Its name stays taken, and its key stays to sign the farewell. */
export async function deleteAccount(actor: Actor): Promise<void> {
  if (actor.isOwner)
    throw new Refusal("The owner's account cannot be deleted: the site would have no owner.");
  const { id } = actor;
  await transaction(async (tx) => {
    await tx
      .update(actors)
      .set({
        deletedAt: new Date(),
        name: "",
        bio: "",
        bioHtml: "",
        fields: [],
        avatarUrl: null,
        bannerUrl: null,
      })
      .where(eq(actors.id, id));
    // A post that others have answered stays as an empty row, which holds their thread together.
    const answered = sql`exists (select from ${posts} reply where reply.reply_to_id = ${posts.id})`;
    await tx.delete(posts).where(and(eq(posts.authorId, id), not(answered)));
    await tx.update(posts).set(emptied()).where(eq(posts.authorId, id));
    await tx.delete(likes).where(eq(likes.actorId, id));
    await tx.delete(follows).where(or(eq(follows.followerId, id), eq(follows.followeeId, id)));
    await tx
      .delete(notifications)
      .where(or(eq(notifications.actorId, id), eq(notifications.recipientId, id)));
    if (!isLocal(actor)) return;
    await tx.delete(bookmarks).where(eq(bookmarks.actorId, id));
    await tx.delete(users).where(eq(users.id, id));
    await tx.delete(apiTokens).where(eq(apiTokens.actorId, id));
    await tx.delete(outgoing).where(eq(outgoing.senderId, id));
    await enqueue(tx, "federate", { kind: "account-deleted", actorId: id });
  });
}
