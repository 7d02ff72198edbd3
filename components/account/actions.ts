"use server";

import { redirect } from "next/navigation";
import { anyone, type FormAction, signedIn, text } from "@/components/action";
import { requireActor } from "@/lib/accounts/find";
import type { Actor } from "@/lib/db/schema/actors";
import { remoteFollowUrl } from "@/lib/federation/resolve";
import { acceptFollower, follow, removeFollower, unfollow } from "@/lib/follows/follow";
import { addBlock, removeBlock } from "@/lib/moderation/blocks";
import { report } from "@/lib/moderation/reports";

/** An action on the account that the form's `id` names. */
const onAccount = (run: (actor: Actor, other: Actor, form: FormData) => Promise<unknown>): FormAction =>
  signedIn(async (actor, form) => run(actor, await requireActor(text(form, "id")), form));

export const followAction = onAccount((actor, other) => follow(actor, other));
export const unfollowAction = onAccount(unfollow);
export const acceptFollowerAction = onAccount(acceptFollower);
export const removeFollowerAction = onAccount(removeFollower);
export const blockAction = onAccount((actor, other) => addBlock(actor, other, "block"));
export const unblockAction = onAccount((actor, other) => removeBlock(actor, other, "block"));
export const muteAction = onAccount((actor, other) => addBlock(actor, other, "mute"));
export const unmuteAction = onAccount((actor, other) => removeBlock(actor, other, "mute"));

export const reportAction = onAccount(async (actor, other, form) => {
  const postIds = [text(form, "post")].filter(Boolean);
  await report(actor, other, { comment: text(form, "comment"), postIds, forward: form.has("forward") });
  return "Thank you. Your report has been sent.";
});

export const continueAtHomeAction = anyone(async (form) =>
  redirect(await remoteFollowUrl(text(form, "handle"), text(form, "uri"))),
);
