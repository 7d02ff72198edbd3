"use server";

import { type FormAction, signedIn, text } from "@/components/action";
import { endOtherSessions, endSession } from "@/lib/accounts/devices";
import { currentSession } from "@/lib/accounts/session";
import { createOwnToken, revokeToken } from "@/lib/accounts/tokens";

export const endSessionAction: FormAction = signedIn((actor, form) => endSession(actor, text(form, "id")));

export const endOtherSessionsAction: FormAction = signedIn(async (actor) =>
  endOtherSessions(actor, (await currentSession())?.id),
);

export const createTokenAction: FormAction = signedIn((actor, form) =>
  createOwnToken(actor, { name: text(form, "name"), readOnly: form.has("readOnly") }),
);

export const revokeTokenAction: FormAction = signedIn((actor, form) => revokeToken(actor, text(form, "id")));
