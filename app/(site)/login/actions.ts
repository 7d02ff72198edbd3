"use server";

import { anyone, type FormAction, text } from "@/components/action";
import { proceed } from "@/components/site/enter";
import { signInWithCode } from "@/lib/accounts/codes";
import { beginPasskeySignIn, signInWithPasskey } from "@/lib/accounts/passkeys";

export const codeAction: FormAction = anyone(async (form) => {
  await signInWithCode(text(form, "code"));
  await proceed(text(form, "next"));
});

export const challengeAction: FormAction = anyone(async () => JSON.stringify(await beginPasskeySignIn()));

export const passkeyAction: FormAction = anyone(async (form) => {
  await signInWithPasskey(text(form, "credential"));
  await proceed(text(form, "next"));
});
