import type { Metadata } from "next";
import type { ReactNode } from "react";
import { type PageProps, queryOf } from "@/components/page";
import { joinAction } from "@/components/site/actions";
import { NewAccountFields } from "@/components/site/new-account";
import { Panel } from "@/components/site/panel";
import { Form } from "@/components/ui/form";
import { isInviteOpen } from "@/lib/accounts/invites";
import { getSite } from "@/lib/site/settings";

export const metadata: Metadata = { title: "Join", robots: { index: false } };

export default async function JoinPage(props: PageProps): Promise<ReactNode> {
  const { invite = "" } = await queryOf(props);
  if (!(await isInviteOpen(invite))) {
    return (
      <Panel
        title="By invitation only"
        description="This link is used or has expired. Ask the site's owner for a new one."
      />
    );
  }
  return (
    <Panel
      title={`Join ${(await getSite()).name}`}
      description="You have been invited to make an account here."
    >
      <Form action={joinAction} values={{ invite }} className="grid gap-5">
        <NewAccountFields />
      </Form>
    </Panel>
  );
}
