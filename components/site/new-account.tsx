import type { ReactNode } from "react";
import { Field } from "@/components/ui/field";
import { Submit } from "@/components/ui/form";
import { handleHost } from "@/lib/config/env";
import { limits } from "@/lib/config/site";
import { UsernameField } from "./username-field";

export function NewPasswordField({
  label = "New password",
  name = "password",
}: {
  label?: string;
  name?: string;
}): ReactNode {
  const { min } = limits.passwordLength;
  return (
    <Field
      label={label}
      name={name}
      type="password"
      hint={`At least ${min} characters.`}
      autoComplete="new-password"
      minLength={min}
      required
    />
  );
}

/** `children` are the last thing read before the account is made. */
export function NewAccountFields({ children }: { children?: ReactNode }): ReactNode {
  return (
    <>
      <UsernameField host={handleHost()} />
      <NewPasswordField label="Password" />
      {children}
      <Submit>Create account</Submit>
    </>
  );
}
