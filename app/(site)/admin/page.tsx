import type { ReactNode } from "react";
import { Identity, NameLink } from "@/components/account/identity";
import { cursorOf, type PageProps, requireOwnerViewer } from "@/components/page";
import { QuotedPost } from "@/components/post/post";
import { ActionButton } from "@/components/ui/action-button";
import { Pager } from "@/components/ui/pager";
import { Empty } from "@/components/ui/section";
import { Time } from "@/components/ui/time";
import { listReports } from "@/lib/moderation/reports";
import { resolveReportAction } from "./actions";

export default async function ReportsPage(props: PageProps): Promise<ReactNode> {
  const { items, next } = await listReports(await requireOwnerViewer(), await cursorOf(props));
  if (items.length === 0)
    return <Empty title="No reports">Reports from this site and from other servers will show here.</Empty>;
  return (
    <>
      {items.map((report) => (
        <article key={report.id} className="card grid grid-cols-1 gap-4 p-5 sm:p-6">
          <div className="flex items-center justify-between gap-3">
            <Identity actor={report.target} />
            {report.resolvedAt ? (
              <span className="badge">Resolved</span>
            ) : (
              <ActionButton action={resolveReportAction} on={report.id}>
                Resolve
              </ActionButton>
            )}
          </div>
          <p className="text-sm text-muted">
            Reported by <NameLink actor={report.reporter} />, <Time value={report.createdAt} />
          </p>
          <p dir="auto" className="prose whitespace-pre-wrap empty:hidden">
            {report.comment}
          </p>
          {report.posts.map((post) => (
            <QuotedPost key={post.id} post={post} />
          ))}
        </article>
      ))}
      <Pager next={next} />
    </>
  );
}
