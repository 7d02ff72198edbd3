"use server";

import { type FormAction, picture, signedIn, text } from "@/components/action";
import { findActor } from "@/lib/accounts/find";
import { createInvite } from "@/lib/accounts/invites";
import { createResetLink } from "@/lib/accounts/reset";
import { requireOwner } from "@/lib/accounts/setup";
import { Refusal } from "@/lib/config/refusal";
import type { Actor } from "@/lib/db/schema/actors";
import { addEmoji, removeEmoji } from "@/lib/media/emojis";
import { blockDomains, unblockDomain } from "@/lib/moderation/domains";
import { resolveReport } from "@/lib/moderation/reports";
import { setSuspended } from "@/lib/moderation/suspend";
import { editSite } from "@/lib/site/edit";

const asOwner = (run: (owner: Actor, form: FormData) => Promise<unknown>): FormAction =>
  signedIn((actor, form) => {
    requireOwner(actor);
    return run(actor, form);
  });

const suspension = (suspended: boolean) =>
  asOwner(async (owner, form) => {
    const target = await findActor(text(form, "id"));
    if (!target) throw new Refusal("There is no such account.", 404);
    await setSuspended(owner, target, suspended);
  });

export const suspendAction = suspension(true);
export const restoreAction = suspension(false);
export const inviteAction = asOwner((owner) => createInvite(owner));
export const resetLinkAction = asOwner((owner, form) => createResetLink(owner, text(form, "id")));
export const resolveReportAction = asOwner((owner, form) => resolveReport(owner, text(form, "id")));
export const unblockDomainAction = asOwner((owner, form) => unblockDomain(owner, text(form, "id")));
export const removeEmojiAction = asOwner((_owner, form) => removeEmoji(text(form, "id")));

export const blockDomainAction = asOwner((owner, form) =>
  blockDomains(owner, [{ domain: text(form, "domain"), comment: text(form, "comment") }]),
);

export const addEmojiAction = asOwner(async (_owner, form) => {
  const image = form.get("image");
  if (!(image instanceof File)) throw new Refusal("Choose an image.");
  await addEmoji(text(form, "shortcode"), await image.bytes());
});

export const siteAction = asOwner(async (owner, form) => {
  await editSite(owner, {
    name: text(form, "name"),
    description: text(form, "description"),
    accent: text(form, "accent"),
    iconId: picture(form, "icon"),
  });
  return "Saved.";
});

export const defaultAccentAction = asOwner((owner) => editSite(owner, { accent: "" }));
