"use server";

import { anyone, type FormAction, text } from "@/components/action";
import { enter } from "@/components/site/enter";
import { limitByAddress } from "@/lib/accounts/call";
import { recoverOwner, resetByLink } from "@/lib/accounts/reset";
import { limits } from "@/lib/config/site";

const resetting = (reset: typeof resetByLink): FormAction =>
  anyone(async (form) => {
    await limitByAddress("password resets", limits.signInsPerQuarterHour);
    const password = text(form, "password");
    const { username } = await reset(text(form, "token"), password);
    // A reset keeps apps and tokens, so they are the first thing to look over.
    await enter({ username, password }, "/settings/access");
  });

export const resetAction = resetting(resetByLink);
export const recoverAction = resetting(recoverOwner);
