import type { ComponentProps, ReactNode } from "react";
import type { FormAction } from "@/components/action";
import { Form, Submit } from "./form";

type Props = ComponentProps<"button"> & { action: FormAction; on?: string; confirm?: string };

/** A button that runs an action `on` one thing, which the action reads as the form's `id`. */
export function ActionButton({ action, on, confirm, ...props }: Props): ReactNode {
  return (
    <Form action={action} values={{ id: on }} confirm={confirm}>
      <Submit className="button" {...props} />
    </Form>
  );
}
