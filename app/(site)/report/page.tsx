import type { Metadata } from "next";
import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { reportAction } from "@/components/account/actions";
import { Identity } from "@/components/account/identity";
import { type PageProps, queryOf, requireViewer } from "@/components/page";
import { QuotedPost } from "@/components/post/post";
import { Checkbox, Field } from "@/components/ui/field";
import { Form, Submit } from "@/components/ui/form";
import { Column } from "@/components/ui/section";
import { findActor } from "@/lib/accounts/find";
import { getPost } from "@/lib/posts/view";

export const metadata: Metadata = { title: "Report" };

export default async function ReportPage(props: PageProps): Promise<ReactNode> {
  const viewer = await requireViewer();
  const query = await queryOf(props);
  const target = (await findActor(query.account)) ?? notFound();
  const post = await getPost(viewer, query.post ?? "");
  return (
    <Column title="Report" description="This site's owner will read it. The account is not told.">
      {post ? <QuotedPost post={post} /> : <Identity actor={target} />}
      <Form action={reportAction} values={{ id: target.id, post: post?.id }} reset className="grid gap-4">
        <Field label="What is wrong?" name="comment" rows={5} required />
        {target.host && (
          <Checkbox name="forward" label={`Also send it to ${target.host}, without your name`} />
        )}
        <Submit className="button button-primary justify-self-start">Send report</Submit>
      </Form>
    </Column>
  );
}
