import type { Metadata } from "next";
import type { ReactNode } from "react";
import { type PageProps, queryOf } from "@/components/page";
import { withNext } from "@/components/site/enter";
import { Panel } from "@/components/site/panel";
import { Field } from "@/components/ui/field";
import { Form, Submit } from "@/components/ui/form";
import { codeAction } from "../actions";

export const metadata: Metadata = { title: "One-time code", robots: { index: false } };

export default async function CodePage(props: PageProps): Promise<ReactNode> {
  const { next } = await queryOf(props);
  return (
    <Panel title="One more step" description="Type the code from your authenticator app, or a recovery code.">
      <Form action={codeAction} values={{ next }} className="grid gap-5">
        <Field
          label="Code"
          name="code"
          autoComplete="one-time-code"
          autoCapitalize="none"
          autoFocus
          required
        />
        <Submit>Sign in</Submit>
      </Form>
      <a href={withNext("/login", next)} className="link justify-self-center text-sm">
        Start again
      </a>
    </Panel>
  );
}
