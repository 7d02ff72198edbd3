import type { Metadata } from "next";
import type { ReactNode } from "react";
import { type PageProps, queryOf } from "@/components/page";
import { signInAction } from "@/components/site/actions";
import { Panel } from "@/components/site/panel";
import { Field } from "@/components/ui/field";
import { Form, Submit } from "@/components/ui/form";

export const metadata: Metadata = { title: "Sign in", robots: { index: false } };

export default async function LoginPage(props: PageProps): Promise<ReactNode> {
  const { next } = await queryOf(props);
  return (
    <Panel title="Sign in" description="For this site's own accounts. To follow someone here, you need none.">
      <Form action={signInAction} values={{ next }} className="grid gap-5">
        <Field label="Username" name="username" autoComplete="username" autoCapitalize="none" required />
        <Field label="Password" name="password" type="password" autoComplete="current-password" required />
        <Submit>Sign in</Submit>
      </Form>
    </Panel>
  );
}
