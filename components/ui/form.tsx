"use client";

import { unstable_rethrow } from "next/navigation";
import {
  type ComponentProps,
  createContext,
  type ReactNode,
  type SubmitEvent,
  use,
  useActionState,
  useRef,
  useState,
  useTransition,
} from "react";
import type { FormAction, FormState } from "@/components/action";

export const FormContext = createContext<FormState & { pending?: boolean }>({});

type Props = Omit<ComponentProps<"form">, "action"> & {
  action: FormAction;
  /** Sent as hidden inputs. */
  values?: Record<string, string | undefined>;
  /** A question to ask before submitting. */
  confirm?: string;
  /** Empties the form once it has succeeded. */
  reset?: boolean;
  /** Sets a `useOptimistic` state as the form is sent. Such a form can be sent again before its answer. */
  optimistic?: (data: FormData) => void;
  onDone?: () => void;
};

/** An action that redirects also rejects, while the router follows the redirect. */
function answerTo(rejection: unknown): FormState {
  try {
    unstable_rethrow(rejection);
    return { error: "That did not go through. Check your connection and try again." };
  } catch {
    return {};
  }
}

/** Posts to a server action and shows its answer, with or without JavaScript. */
export function Form({
  action,
  values,
  confirm,
  reset,
  optimistic,
  onDone,
  children,
  ...props
}: Props): ReactNode {
  const [posted, post] = useActionState(action, {});
  const [answer, setAnswer] = useState<FormState>();
  const [pending, startTransition] = useTransition();
  const sending = useRef(false);
  const state = answer ?? posted;

  // React's own submit empties the form even after a refusal, and a lost connection would unmount it.
  function submit(event: SubmitEvent<HTMLFormElement>) {
    event.preventDefault();
    if (sending.current || (confirm && !window.confirm(confirm))) return;
    const form = event.currentTarget;
    const data = new FormData(form, event.nativeEvent.submitter);
    sending.current = !optimistic;
    setAnswer({});
    startTransition(async () => {
      optimistic?.(data);
      const { error, notice } = await action({}, data).catch(answerTo);
      sending.current = false;
      setAnswer({ error, notice });
      if (error) return;
      if (reset) form.reset();
      onDone?.();
    });
  }

  return (
    <form action={post} onSubmit={submit} {...props}>
      {Object.entries(values ?? {}).map(([name, value = ""]) => (
        <input key={name} type="hidden" name={name} value={value} />
      ))}
      <FormContext value={{ ...state, pending }}>{children}</FormContext>
      {(state.error || state.notice) && (
        <p role={state.error ? "alert" : "status"} className="form-message">
          {state.error ?? state.notice}
        </p>
      )}
    </form>
  );
}

export function Submit({
  className = "button button-primary",
  ...props
}: ComponentProps<"button">): ReactNode {
  // Not `disabled`, which would drop the keyboard's focus.
  return <button type="submit" aria-disabled={use(FormContext).pending} className={className} {...props} />;
}
