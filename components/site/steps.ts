// For forms whose server action hands the browser data, as JSON in place of a notice.
import type { FormAction, FormState } from "@/components/action";

/** Runs `action`, and then `use` on its data unless it was refused. */
export const withData =
  <T>(action: FormAction, use: (data: T, form: FormData) => Promise<FormState> | FormState): FormAction =>
  async (previous, form) => {
    const answer = await action(previous, form);
    return answer.notice ? use(JSON.parse(answer.notice), form) : answer;
  };

/** By the name of the browser's error. */
const PASSKEY_ERRORS: Record<string, string> = {
  NotAllowedError: "No passkey was used. It was cancelled, or took too long.",
  InvalidStateError: "This device already has a passkey for your account.",
  SecurityError: "Passkeys work only at the site's own domain, over https or on localhost.",
};

/** Gets a challenge from `begin`, has the device answer it, and gives the answer to `finish`. */
export const passkeyCeremony = <Options>(
  begin: FormAction,
  ask: (challenge: { optionsJSON: Options }) => Promise<unknown>,
  finish: FormAction,
): FormAction =>
  withData<Options>(begin, async (optionsJSON, form) => {
    try {
      form.set("credential", JSON.stringify(await ask({ optionsJSON })));
    } catch (error) {
      const { name, message } = error as Error;
      return { error: PASSKEY_ERRORS[name] ?? message };
    }
    return finish({}, form);
  });
