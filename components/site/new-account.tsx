import type { ReactNode } from "react";
import { Field } from "@/components/ui/field";
import { Submit } from "@/components/ui/form";
import { handleHost } from "@/lib/config/env";
import { limits } from "@/lib/config/site";

export function NewAccountFields(): ReactNode {
  const { min } = limits.passwordLength;
  return (
    <>
      <Field
        label="Username"
        name="username"
        hint={`Your handle will be @username@${handleHost()}. It can never change.`}
        autoComplete="username"
        autoCapitalize="none"
        required
      />
      <Field
        label="Password"
        name="password"
        type="password"
        hint={`At least ${min} characters.`}
        autoComplete="new-password"
        minLength={min}
        required
      />
      <Submit>Create account</Submit>
    </>
  );
}
