"use server";

import { redirect } from "next/navigation";
import { type FormAction, picture, signedIn, text } from "@/components/action";
import { deleteAccount } from "@/lib/accounts/delete";
import { editProfile } from "@/lib/accounts/profile";
import { signOut } from "@/lib/accounts/session";
import { Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import type { QuotePolicy } from "@/lib/db/schema/actors";
import { resolveAccount, resolverFor } from "@/lib/federation/resolve";
import { addAlias, cancelMove, moveAccount, removeAlias } from "@/lib/follows/move";

export const profileAction: FormAction = signedIn(async (actor, form) => {
  const profile = {
    name: text(form, "name"),
    bio: text(form, "bio"),
    fields: Array.from({ length: limits.profileFields }, (_, index) => ({
      name: text(form, `label${index}`),
      value: text(form, `value${index}`),
    })),
    avatarId: picture(form, "avatar"),
    bannerId: picture(form, "banner"),
    approvesFollowers: form.has("approvesFollowers"),
  };
  await editProfile(actor, profile, resolverFor(actor));
  return "Saved.";
});

export const privacyAction: FormAction = signedIn(async (actor, form) => {
  const choices = {
    discoverable: form.has("discoverable"),
    indexable: form.has("indexable"),
    featurable: form.has("featurable"),
    quotePolicy: text(form, "quotePolicy") as QuotePolicy,
  };
  await editProfile(actor, choices, resolverFor(actor));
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
