import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { Field } from "@/components/ui/field";
import { Form, Submit } from "@/components/ui/form";
import { env } from "@/lib/config/env";
import { isDashboardOn } from "@/lib/debug/settings";
import { logInAction } from "../actions";

export default async function LoginPage(props: {
  searchParams: Promise<{ next?: string }>;
}): Promise<ReactNode> {
  const { next } = await props.searchParams;
  if (!isDashboardOn()) notFound();
  const { DEBUG_USERNAME, DEBUG_PASSWORD, DEBUG_OWNER } = env();
  return (
    <div className="card mx-auto grid w-full max-w-sm gap-5 p-7">
      <h1 className="heading text-2xl">Open the dashboard</h1>
      {DEBUG_OWNER && <p className="text-sm text-muted">It opens for the site's owner, once signed in.</p>}
      {!DEBUG_OWNER && !DEBUG_PASSWORD && (
        <p className="text-sm text-muted">It does not open for this request.</p>
      )}
      {DEBUG_PASSWORD && (
        <Form action={logInAction} values={{ next }} className="grid gap-4">
          {DEBUG_USERNAME && <Field label="Username" name="username" autoComplete="username" required />}
          <Field label="Password" name="password" type="password" autoComplete="current-password" required />
          <Submit>Log in</Submit>
        </Form>
      )}
    </div>
  );
}
