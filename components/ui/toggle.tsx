"use client";

import { type ComponentProps, type ReactNode, useOptimistic } from "react";
import type { FormAction } from "@/components/action";
import { Form } from "./form";

/** How the button looks in one state, and the action that leaves that state. */
export type Face = Omit<ComponentProps<"button">, "action"> & { action: FormAction };

type Props = { id: string; isOn: boolean; on: Face; off: Face };

/** A button that flips at once, and flips back with a message if the server refuses or does not answer. */
export function Toggle({ id, isOn, on, off }: Props): ReactNode {
  const [shown, show] = useOptimistic(isOn);
  const { action, ...button } = shown ? on : off;
  return (
    <Form
      action={action}
      values={{ id }}
      optimistic={() => show(!shown)}
      className="contents [&>p]:order-last"
    >
      <button type="submit" className="button" {...button} />
    </Form>
  );
}
