"use server";

import { type FormAction, signedIn, text } from "@/components/action";
import { beginCodes, confirmCodes, endCodes, replaceRecoveryCodes } from "@/lib/accounts/codes";
import { addPasskey, beginPasskey, removePasskey } from "@/lib/accounts/passkeys";
import { changePassword } from "@/lib/accounts/session";

export const passwordAction: FormAction = signedIn(async (actor, form) => {
  await changePassword(actor, text(form, "password"), text(form, "newPassword"));
  return "Changed. Your other sessions are signed out.";
});

export const beginPasskeyAction: FormAction = signedIn(async (actor, form) =>
  JSON.stringify(await beginPasskey(actor, text(form, "password"))),
);

export const addPasskeyAction: FormAction = signedIn((_actor, form) => addPasskey(text(form, "credential")));

export const removePasskeyAction: FormAction = signedIn((actor, form) =>
  removePasskey(actor, text(form, "id")),
);

export const beginCodesAction: FormAction = signedIn(async (actor, form) =>
  JSON.stringify(await beginCodes(actor, text(form, "password"))),
);

export const confirmCodesAction: FormAction = signedIn((_actor, form) => confirmCodes(text(form, "code")));

export const changeCodesAction: FormAction = signedIn(async (actor, form) => {
  if (form.has("off")) return endCodes(actor, text(form, "password"));
  const codes = await replaceRecoveryCodes(actor, text(form, "password"));
  return `Save these now. The old ones no longer work.\n${codes.join("\n")}`;
});
