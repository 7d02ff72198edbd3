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

export const metadata: Metadata = { title: "Set up", robots: { index: false } };

export default async function SetupPage(props: PageProps): Promise<ReactNode> {
  if (await findOwner()) redirect("/login");
  const { token } = await queryOf(props);
  return (
    <Panel title="Make it yours" description="The first account owns this site, and can invite others.">
      <Form action={setupAction} values={token ? { token } : {}} className="grid gap-5">
        {!token && (
          <Field
            label="Setup token"
            name="token"
            hint="Your SETUP_TOKEN, or the one in the server's log."
            required
          />
        )}
        <NewAccountFields />
      </Form>
    </Panel>
  );
}
