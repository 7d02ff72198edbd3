"use client";

import { type InputEvent, type ReactNode, useState } from "react";
import { Field } from "@/components/ui/field";

/** Shows the handle that a name will give, as it is typed. */
export function UsernameField({ host }: { host: string }): ReactNode {
  const [typed, setTyped] = useState("");
  return (
    <Field
      label="Username"
      name="username"
      hint={`Your handle will be @${typed.trim().toLowerCase() || "username"}@${host}. It can never change.`}
      onInput={(event: InputEvent<HTMLInputElement | HTMLTextAreaElement>) =>
        setTyped(event.currentTarget.value)
      }
      autoComplete="username"
      autoCapitalize="none"
      required
    />
  );
}
