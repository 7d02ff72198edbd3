import type { Metadata } from "next";
import type { ReactNode } from "react";
import { type PageProps, queryOf } from "@/components/page";
import { NewPasswordField } from "@/components/site/new-account";
import { Panel } from "@/components/site/panel";
import { Field } from "@/components/ui/field";
import { Form, Submit } from "@/components/ui/form";
import { handleOf } from "@/lib/accounts/address";
import { RECOVERY_TOKEN_LENGTH, resetLinkHolder } from "@/lib/accounts/reset";
import { recoverAction, resetAction } from "./actions";

export const metadata: Metadata = { title: "Reset a password", robots: { index: false } };

function Ending(): ReactNode {
  return (
    <>
      <NewPasswordField />
      <p className="text-sm/relaxed text-muted">
        This ends the account's sessions, and removes its passkeys and one-time codes.
      </p>
      <Submit>Set password</Submit>
    </>
  );
}

export default async function ResetPage(props: PageProps): Promise<ReactNode> {
  const { token } = await queryOf(props);
  if (!token) {
    return (
      <Panel title="Locked out?" description="This site sends no email. Ask its owner for a reset link.">
        <Form action={recoverAction} className="grid gap-5 border-t border-line pt-6">
          <h2 className="heading text-xl">If you are the owner</h2>
          <p className="-mt-3 text-sm/relaxed text-muted">
            In your host's dashboard, set the environment variable RECOVERY_TOKEN to {RECOVERY_TOKEN_LENGTH}{" "}
            or more random characters. Deploy again or restart, then type them here.
          </p>
          <Field label="Recovery token" name="token" autoComplete="off" autoCapitalize="none" required />
          <Ending />
        </Form>
      </Panel>
    );
  }
  const member = await resetLinkHolder(token);
  if (!member) {
    return (
      <Panel
        title="Link expired"
        description="This link is used or too old. Ask the site's owner for a new one."
      />
    );
  }
  return (
    <Panel title="Choose a password" description={`For ${handleOf(member)}.`}>
      <Form action={resetAction} values={{ token }} className="grid gap-5">
        {/* Tells a password manager which entry to update. */}
        <input hidden readOnly autoComplete="username" value={member.username} />
        <Ending />
      </Form>
    </Panel>
  );
}
