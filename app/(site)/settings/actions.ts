"use server";

import { redirect } from "next/navigation";
import { type FormAction, signedIn, text } from "@/components/action";
import { deleteAccount } from "@/lib/accounts/delete";
import { editProfile } from "@/lib/accounts/profile";
import { signOut } from "@/lib/accounts/session";
import { Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { resolveAccount, resolverFor } from "@/lib/federation/resolve";
import { addAlias, cancelMove, moveAccount, removeAlias } from "@/lib/follows/move";

export const profileAction: FormAction = signedIn(async (actor, form) => {
  // A picture that is left out stays, and one that is sent empty is removed.
  const picture = (name: string) => (form.has(name) ? text(form, name) || null : undefined);
  const profile = {
    name: text(form, "name"),
    bio: text(form, "bio"),
    fields: Array.from({ length: limits.profileFields }, (_, index) => ({
      name: text(form, `label${index}`),
      value: text(form, `value${index}`),
    })),
    avatarId: picture("avatar"),
    bannerId: picture("banner"),
    approvesFollowers: form.has("approvesFollowers"),
  };
  await editProfile(actor, profile, resolverFor(actor));
  return "Saved.";
});

export const addAliasAction: FormAction = signedIn(async (actor, form) =>
  addAlias(actor, await resolveAccount(actor, text(form, "alias"))),
);

export const removeAliasAction: FormAction = signedIn((actor, form) => removeAlias(actor, text(form, "id")));

export const moveAction: FormAction = signedIn(async (actor, form) =>
  moveAccount(actor, await resolveAccount(actor, text(form, "target"), { fresh: true })),
);

export const cancelMoveAction: FormAction = signedIn(cancelMove);

export const deleteAccountAction: FormAction = signedIn(async (actor, form) => {
  if (text(form, "username").trim().toLowerCase() !== actor.username) {
    throw new Refusal(`Type ${actor.username} to confirm.`);
  }
  await deleteAccount(actor);
  await signOut();
  redirect("/");
});
