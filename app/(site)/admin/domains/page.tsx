import type { ReactNode } from "react";
import { type PageProps, queryOf, requireOwnerViewer } from "@/components/page";
import { DomainsHint } from "@/components/parts";
import { ActionButton } from "@/components/ui/action-button";
import { Field } from "@/components/ui/field";
import { Form, Submit } from "@/components/ui/form";
import { Pager } from "@/components/ui/pager";
import { Section } from "@/components/ui/section";
import { listDomainBlocks } from "@/lib/moderation/domains";
import { blockDomainAction, unblockDomainAction } from "../actions";

export default async function DomainsPage(props: PageProps): Promise<ReactNode> {
  const { items, next } = await listDomainBlocks(await requireOwnerViewer(), (await queryOf(props)).after);
  const description = (
    <>
      Nothing is sent to a blocked domain or its subdomains, nor taken from them.
      <DomainsHint />
    </>
  );
  return (
    <Section title="Blocked domains" description={description}>
      <Form
        action={blockDomainAction}
        reset
        confirm="Block this domain? Every follow to and from it ends for good."
        className="form-row"
      >
        <Field label="Domain" name="domain" placeholder="spam.example" autoCapitalize="none" required />
        <Field label="Reason" name="comment" />
        <Submit>Block</Submit>
      </Form>
      <ul className="empty:hidden">
        {items.map(({ domain, comment }) => (
          <li key={domain} className="flex items-center justify-between gap-3 border-t border-line py-3">
            <p className="grid font-medium">
              {domain} <span className="text-sm font-normal text-muted">{comment}</span>
            </p>
            <ActionButton action={unblockDomainAction} on={domain}>
              Unblock
            </ActionButton>
          </li>
        ))}
      </ul>
      <Pager next={next} name="after" />
    </Section>
  );
}
