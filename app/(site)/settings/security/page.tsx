import type { ReactNode } from "react";
import { requireViewer } from "@/components/page";
import { Entries } from "@/components/site/entries";
import { NewPasswordField } from "@/components/site/new-account";
import { ActionButton } from "@/components/ui/action-button";
import { Form, Submit } from "@/components/ui/form";
import { Section } from "@/components/ui/section";
import { Time } from "@/components/ui/time";
import { recoveryCodesLeft } from "@/lib/accounts/codes";
import { listPasskeys } from "@/lib/accounts/passkeys";
import { changeCodesAction, passwordAction, removePasskeyAction } from "./actions";
import { AddPasskey, CurrentPasswordField, SetUpCodes } from "./forms";

export default async function SecurityPage(): Promise<ReactNode> {
  const viewer = await requireViewer("/settings/security");
  const [passkeys, codesLeft] = await Promise.all([listPasskeys(viewer), recoveryCodesLeft(viewer)]);
  return (
    <>
      <Section
        title="Password"
        description="A change signs out your other sessions. Apps and tokens keep working."
      >
        <Form action={passwordAction} reset className="grid gap-5 sm:grid-cols-2">
          {/* Tells a password manager which entry to update. */}
          <input hidden readOnly autoComplete="username" value={viewer.username} />
          <CurrentPasswordField />
          <NewPasswordField name="newPassword" />
          <Submit className="button button-primary justify-self-start">Change password</Submit>
        </Form>
      </Section>
      <Section
        title="Passkeys"
        description="Sign in with your fingerprint, face or device PIN, in place of the password and a code."
      >
        <Entries
          items={passkeys.map(({ id, name, createdAt }) => ({
            id,
            name,
            detail: (
              <>
                Added <Time value={createdAt} />
              </>
            ),
            control: (
              <ActionButton action={removePasskeyAction} on={id} confirm="Remove this passkey?">
                Remove
              </ActionButton>
            ),
          }))}
        />
        <AddPasskey />
      </Section>
      <Section
        title="One-time codes"
        description={
          codesLeft === undefined
            ? "Have sign-in ask for a code from an authenticator app after your password."
            : `On: sign-in asks for a code after your password. Recovery codes left: ${codesLeft}.`
        }
      >
        {codesLeft === undefined ? (
          <SetUpCodes />
        ) : (
          <Form
            action={changeCodesAction}
            reset
            className="form-row *:[[role=status]]:whitespace-pre-line *:[[role=status]]:font-mono"
          >
            <CurrentPasswordField />
            <Submit className="button">New recovery codes</Submit>
            <Submit name="off" className="button text-danger">
              Turn off
            </Submit>
          </Form>
        )}
      </Section>
    </>
  );
}
