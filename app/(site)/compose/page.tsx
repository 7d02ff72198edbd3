import type { Metadata } from "next";
import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { Composer } from "@/components/composer/composer";
import { type PageProps, queryOf, requireViewer } from "@/components/page";
import { QuotedPost } from "@/components/post/post";
import { Column } from "@/components/ui/section";
import { findActor } from "@/lib/accounts/find";
import { getPost } from "@/lib/posts/view";

export const metadata: Metadata = { title: "Write" };

export default async function ComposePage(props: PageProps): Promise<ReactNode> {
  const viewer = await requireViewer("/compose");
  const query = await queryOf(props);
  const postAt = async (id?: string) => (id ? ((await getPost(viewer, id)) ?? notFound()) : undefined);
  const [edit, quote, to] = await Promise.all([postAt(query.edit), postAt(query.quote), findActor(query.to)]);
  if (edit && edit.authorId !== viewer.id) notFound();
  return (
    <Column title={edit ? "Edit" : quote ? "Quote" : "Write"}>
      <Composer viewer={viewer} type={query.type} edit={edit} quote={quote} to={to} open />
      {quote && <QuotedPost post={quote} />}
    </Column>
  );
}
