import type { ReactNode } from "react";
import { AccountList } from "@/components/account/list";
import { cursorOf, type PageProps, requireOwnerViewer } from "@/components/page";
import { ActionButton } from "@/components/ui/action-button";
import { Form, Submit } from "@/components/ui/form";
import { Section } from "@/components/ui/section";
import { localAccounts } from "@/lib/accounts/find";
import { limits } from "@/lib/config/site";
import { inviteAction, restoreAction, suspendAction } from "../actions";

export default async function AccountsPage(props: PageProps): Promise<ReactNode> {
  await requireOwnerViewer();
  return (
    <>
      <Section
        title="Invite someone"
        description={`A link makes one account, within ${limits.inviteDays} days. It is shown only once.`}
      >
        <Form action={inviteAction} className="grid justify-items-start gap-3 *:[[role=status]]:select-all">
          <Submit>Create invitation</Submit>
        </Form>
      </Section>
      <AccountList
        page={await localAccounts({ ...(await cursorOf(props)), withSuspended: true })}
        controls={({ id, isOwner, suspendedAt }) =>
          isOwner ? (
            <span className="badge">Owner</span>
          ) : (
            <ActionButton action={suspendedAt ? restoreAction : suspendAction} on={id}>
              {suspendedAt ? "Lift suspension" : "Suspend"}
            </ActionButton>
          )
        }
      />
    </>
  );
}
