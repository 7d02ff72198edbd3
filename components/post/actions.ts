"use server";

import { redirect } from "next/navigation";
import { type FormAction, signedIn, text } from "@/components/action";
import { actorPath } from "@/lib/accounts/address";
import type { Actor } from "@/lib/db/schema/actors";
import { setReplyHidden } from "@/lib/moderation/replies";
import { setBookmarked } from "@/lib/posts/bookmarks";
import { deletePost } from "@/lib/posts/delete";
import { setPinned } from "@/lib/posts/edit";
import { vote } from "@/lib/posts/polls";
import { withdrawQuote } from "@/lib/posts/quotes";
import { boost, like, unboost, unlike } from "@/lib/posts/reactions";

/** An action on the post that the form's `id` names. */
const onPost = (run: (actor: Actor, id: string) => Promise<unknown>): FormAction =>
  signedIn((actor, form) => run(actor, text(form, "id")));

export const likeAction = onPost(like);
export const unlikeAction = onPost(unlike);
export const boostAction = onPost(boost);
export const unboostAction = onPost(unboost);
export const bookmarkAction = onPost((actor, id) => setBookmarked(actor, id, true));
export const unbookmarkAction = onPost((actor, id) => setBookmarked(actor, id, false));
export const pinAction = onPost((actor, id) => setPinned(actor, id, true));
export const unpinAction = onPost((actor, id) => setPinned(actor, id, false));
export const hideReplyAction = onPost((actor, id) => setReplyHidden(actor, id, true));
export const showReplyAction = onPost((actor, id) => setReplyHidden(actor, id, false));
export const withdrawQuoteAction = onPost(withdrawQuote);
export const deleteAction = onPost(deletePost);

/** For the post's own page, which is about to be gone. */
export const deleteAndLeaveAction = onPost(async (actor, id) => {
  await deletePost(actor, id);
  redirect(actorPath(actor));
});

export const voteAction = signedIn((actor, form) =>
  vote(actor, text(form, "id"), form.getAll("choice").map(Number)),
);
