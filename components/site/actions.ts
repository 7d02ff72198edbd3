"use server";

import { redirect } from "next/navigation";
import { anyone, type FormAction, text } from "@/components/action";
import type { Credentials } from "@/lib/accounts/create";
import { joinByInvite } from "@/lib/accounts/invites";
import { signIn, signOut } from "@/lib/accounts/session";
import { createOwner } from "@/lib/accounts/setup";

const credentials = (form: FormData): Credentials => ({
  username: text(form, "username"),
  password: text(form, "password"),
});

async function enter(form: FormData): Promise<never> {
  await signIn(credentials(form));
  const next = text(form, "next");
  // Only a path on this site: browsers read `//host` and `/\host` as other sites.
  redirect(/^\/(?![/\\])[!-~]*$/.test(next) ? next : "/");
}

export const signInAction: FormAction = anyone(enter);

export const setupAction: FormAction = anyone(async (form) => {
  await createOwner(text(form, "token"), credentials(form));
  await enter(form);
});

export const joinAction: FormAction = anyone(async (form) => {
  await joinByInvite(text(form, "invite"), credentials(form));
  await enter(form);
});

export const signOutAction: FormAction = anyone(async () => {
  await signOut();
  redirect("/");
});
