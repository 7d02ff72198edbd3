import type { ReactNode } from "react";
import { AccountList } from "@/components/account/list";
import { cursorOf, type PageProps, requireOwnerViewer } from "@/components/page";
import { ActionButton } from "@/components/ui/action-button";
import { Form, Submit } from "@/components/ui/form";
import { Section } from "@/components/ui/section";
import { localAccounts } from "@/lib/accounts/find";
import { limits } from "@/lib/config/site";
import { inviteAction, resetLinkAction, restoreAction, suspendAction } from "../actions";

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
      <p className="text-sm/relaxed text-muted">
        Someone who is locked out needs a reset link from you. It works once, within {limits.resetLinkHours}{" "}
        hours, and whoever opens it gets the account.
      </p>
      <AccountList
        page={await localAccounts({ ...(await cursorOf(props)), withSuspended: true })}
        controls={({ id, type, isOwner, suspendedAt }) =>
          isOwner ? (
            <span className="badge">Owner</span>
          ) : (
            <div className="flex flex-wrap gap-2">
              <ActionButton action={suspendedAt ? restoreAction : suspendAction} on={id}>
                {suspendedAt ? "Lift suspension" : "Suspend"}
              </ActionButton>
              {type === "Person" && !suspendedAt && (
                <Form
                  action={resetLinkAction}
                  values={{ id }}
                  className="contents *:[[role=status]]:select-all"
                >
                  <Submit className="button">Create reset link</Submit>
                </Form>
              )}
            </div>
          )
        }
      />
    </>
  );
}
