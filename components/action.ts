import { refresh } from "next/cache";
import { currentActor } from "@/lib/accounts/session";
import { isRefusal, Refusal } from "@/lib/config/refusal";
import type { Actor } from "@/lib/db/schema/actors";

/** What a form shows after a submit. `values` refills it when JavaScript is off. */
export type FormState = { error?: string; notice?: string; values?: Record<string, string> };
export type FormAction = (previous: FormState, form: FormData) => Promise<FormState>;

/** A text field's value. Browsers send line breaks as CRLF, which would count twice against limits. */
export function text(form: FormData, name: string): string {
  const value = form.get(name);
  return typeof value === "string" ? value.replaceAll("\r\n", "\n") : "";
}

/** What a `PictureField` sent: an upload's id, null to remove the picture, or undefined to keep it. */
export const picture = (form: FormData, name: string): string | null | undefined =>
  form.has(name) ? text(form, name) || null : undefined;

/** A server action that anyone may call. A Refusal shows as the form's error, a returned string as a notice. */
export function anyone(run: (form: FormData) => Promise<unknown>): FormAction {
  return async (_previous, form) => {
    try {
      const result = await run(form);
      refresh();
      return typeof result === "string" ? { notice: result } : {};
    } catch (error) {
      if (!isRefusal(error)) throw error;
      const names = [...form.keys()].filter((name) => !/^\$|password/i.test(name));
      const values = Object.fromEntries(names.map((name) => [name, text(form, name)]));
      return { error: error.message, values };
    }
  };
}

/** The same, for a signed-in caller. What that account may do is for the domain function to say. */
export function signedIn(run: (actor: Actor, form: FormData) => Promise<unknown>): FormAction {
  return anyone(async (form) => {
    const actor = await currentActor();
    if (!actor) throw new Refusal("You are signed out. Sign in and try again.", 401);
    return run(actor, form);
  });
}
