import type { ReactNode } from "react";
import { requireViewer } from "@/components/page";
import { Entries } from "@/components/site/entries";
import { ActionButton } from "@/components/ui/action-button";
import { Checkbox, Field } from "@/components/ui/field";
import { Form, Submit } from "@/components/ui/form";
import { Section } from "@/components/ui/section";
import { Time } from "@/components/ui/time";
import { listSessions } from "@/lib/accounts/devices";
import { currentSession } from "@/lib/accounts/session";
import { listTokens, type Token } from "@/lib/accounts/tokens";
import { createTokenAction, endOtherSessionsAction, endSessionAction, revokeTokenAction } from "./actions";

function Tokens({ tokens, empty }: { tokens: Token[]; empty?: string }): ReactNode {
  const items = tokens.map(({ id, name, scopes, createdAt, lastUsedAt }) => ({
    id,
    name: name || "Made on the command line",
    detail: (
      <>
        {scopes ? `Scopes: ${scopes.join(", ")}` : "Full access"} · made <Time value={createdAt} />
        {lastUsedAt && (
          <>
            {" "}
            · used <Time value={lastUsedAt} />
          </>
        )}
      </>
    ),
    control: (
      <ActionButton action={revokeTokenAction} on={id} confirm="Revoke this? Whatever uses it stops working.">
        Revoke
      </ActionButton>
    ),
  }));
  return <Entries items={items} empty={empty} />;
}

export default async function AccessPage(): Promise<ReactNode> {
  const viewer = await requireViewer("/settings/access");
  const [current, sessions, tokens] = await Promise.all([
    currentSession(),
    listSessions(viewer),
    listTokens(viewer),
  ]);
  return (
    <>
      <Section title="Sessions" description="The browsers in which you are signed in.">
        <Entries
          items={sessions.map(({ id, name, address, updatedAt }) => ({
            id,
            name,
            detail: (
              <>
                {address && `${address} · `}active{" "}
                <Time value={id === current?.id ? new Date() : updatedAt} />
              </>
            ),
            control:
              id === current?.id ? (
                <span className="badge">This one</span>
              ) : (
                <ActionButton action={endSessionAction} on={id}>
                  Revoke
                </ActionButton>
              ),
          }))}
        />
        {sessions.length > 2 && (
          <ActionButton action={endOtherSessionsAction}>Revoke all others</ActionButton>
        )}
      </Section>
      <Section title="Apps" description="The apps that you have allowed to use your account.">
        <Tokens tokens={tokens.filter(({ appId }) => appId)} empty="None yet." />
      </Section>
      <Section
        title="Tokens"
        description="A token lets a script of yours use the API. It is shown only once."
      >
        <Tokens tokens={tokens.filter(({ appId }) => !appId)} />
        <Form
          action={createTokenAction}
          reset
          className="form-row *:[[role=status]]:select-all *:[[role=status]]:font-mono"
        >
          <Field label="Token name" name="name" autoComplete="off" required />
          <Checkbox label="Read only" name="readOnly" />
          <Submit className="button">Create token</Submit>
        </Form>
      </Section>
    </>
  );
}
