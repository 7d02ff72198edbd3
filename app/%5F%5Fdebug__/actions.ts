"use server";

import { redirect } from "next/navigation";
import { anyone, type FormAction, text } from "@/components/action";
import { logIn, requireAccess } from "@/lib/debug/access";
import { retryJob } from "@/lib/debug/queue";
import { DASHBOARD } from "@/lib/debug/settings";

export const logInAction: FormAction = anyone(async (form) => {
  await logIn(text(form, "username"), text(form, "password"));
  const next = text(form, "next");
  redirect(/^\/__debug__[\w/]*$/.test(next) ? next : DASHBOARD);
});

export const retryAction: FormAction = anyone(async (form) => {
  await requireAccess(`${DASHBOARD}/queue`);
  await retryJob(text(form, "lane"), text(form, "id"));
});
