import type { Metadata } from "next";
import type { ReactNode } from "react";
import { type PageProps, queryOf } from "@/components/page";
import { signInAction } from "@/components/site/actions";
import { safePath } from "@/components/site/enter";
import { Panel } from "@/components/site/panel";
import { Field } from "@/components/ui/field";
import { Form, Submit } from "@/components/ui/form";
import { currentActor } from "@/lib/accounts/session";
import { PasskeySignIn } from "./passkey";

export const metadata: Metadata = { title: "Sign in", robots: { index: false } };

export default async function LoginPage(props: PageProps): Promise<ReactNode> {
  const next = safePath((await queryOf(props)).next);
  if (next !== "/" && (await currentActor())) {
    return (
      <Panel title="Signed in" description="Taking you on.">
        <meta httpEquiv="refresh" content={`0; url=${next}`} />
        <a href={next} className="button justify-self-start">
          Continue
        </a>
      </Panel>
    );
  }
  return (
    <Panel title="Sign in" description="For this site's own accounts. To follow someone here, you need none.">
      <Form action={signInAction} values={{ next }} className="grid gap-5">
        <Field label="Username" name="username" autoComplete="username" autoCapitalize="none" required />
        <Field label="Password" name="password" type="password" autoComplete="current-password" required />
        <Submit>Sign in</Submit>
      </Form>
      <PasskeySignIn next={next} />
      <a href="/reset" className="link justify-self-center text-sm">
        Locked out?
      </a>
    </Panel>
  );
}
