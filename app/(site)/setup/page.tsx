import type { Metadata } from "next";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { type PageProps, queryOf } from "@/components/page";
import { setupAction } from "@/components/site/actions";
import { NewAccountFields } from "@/components/site/new-account";
import { Panel } from "@/components/site/panel";
import { Field } from "@/components/ui/field";
import { Form } from "@/components/ui/form";
import { findOwner } from "@/lib/accounts/find";
import { handleHost, origin } from "@/lib/config/env";

export const metadata: Metadata = { title: "Set up", robots: { index: false } };

function DomainNotice(): ReactNode {
  const { host, hostname } = new URL(origin());
  const domains = [...new Set([handleHost(), host])].join(" and ");
  return (
    <p className="rounded-control bg-accent-wash p-4 text-sm/relaxed">
      {hostname === "localhost" ? (
        <>Other servers cannot reach {host}, so this is a trial. The first public domain becomes permanent.</>
      ) : (
        <>
          <strong>The domain becomes permanent.</strong> Other servers will know this site as {domains}, and a
          later change loses every follower. For a domain of your own, stop here: connect it, set WEB_ORIGIN
          to it, and deploy again.
        </>
      )}
    </p>
  );
}

export default async function SetupPage(props: PageProps): Promise<ReactNode> {
  if (await findOwner()) redirect("/login");
  const { token } = await queryOf(props);
  return (
    <Panel
      title="Make it yours"
      description="The first account owns this site. It can name the site, and invite others."
    >
      <Form action={setupAction} values={token ? { token } : {}} className="grid gap-5">
        {!token && (
          <Field
            label="Setup token"
            name="token"
            hint="Your SETUP_TOKEN, or the one in the server's log."
            required
          />
        )}
        <NewAccountFields>
          <DomainNotice />
        </NewAccountFields>
      </Form>
    </Panel>
  );
}
