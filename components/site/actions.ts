"use server";

import { redirect } from "next/navigation";
import { anyone, type FormAction, text } from "@/components/action";
import type { Credentials } from "@/lib/accounts/create";
import { joinByInvite } from "@/lib/accounts/invites";
import { signOut } from "@/lib/accounts/session";
import { createOwner } from "@/lib/accounts/setup";
import { enter } from "./enter";

const credentials = (form: FormData): Credentials => ({
  username: text(form, "username"),
  password: text(form, "password"),
});

export const signInAction: FormAction = anyone((form) => enter(credentials(form), text(form, "next")));

export const setupAction: FormAction = anyone(async (form) => {
  await createOwner(text(form, "token"), credentials(form));
  await enter(credentials(form));
});

export const joinAction: FormAction = anyone(async (form) => {
  await joinByInvite(text(form, "invite"), credentials(form));
  await enter(credentials(form));
});

export const signOutAction: FormAction = anyone(async () => {
  await signOut();
  redirect("/");
});
