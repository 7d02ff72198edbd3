import { desc, eq, inArray } from "drizzle-orm";
import { isLocal } from "@/lib/accounts/address";
import { findActors } from "@/lib/accounts/find";
import { requireOwner } from "@/lib/accounts/setup";
import { parseOrRefuse } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { db } from "@/lib/db";
import { isId } from "@/lib/db/columns";
import { rateLimit } from "@/lib/db/kv";
import { type Cursor, olderThan, type Page, rowLimit, toPage } from "@/lib/db/paging";
import type { Actor } from "@/lib/db/schema/actors";
import { posts } from "@/lib/db/schema/posts";
import { reports } from "@/lib/db/schema/social";
import { typedText } from "@/lib/db/text";
import { getPosts, type PostView, toViews } from "@/lib/posts/view";
import { enqueue, transaction } from "@/lib/queue";

export type ReportView = typeof reports.$inferSelect & { reporter: Actor; target: Actor; posts: PostView[] };
type ReportInput = {
  comment: string;
  postIds?: string[];
  /** Also send it to a remote account's server. */
  forward?: boolean;
  uri?: string;
};

/** Returns nothing if another server's report is a repeat. */
export async function report(
  reporter: Actor,
  target: Actor,
  input: ReportInput,
): Promise<typeof reports.$inferSelect | undefined> {
  const comment = parseOrRefuse(typedText(limits.noteLength), input.comment);
  await rateLimit("reports", reporter.id, limits.reportsPerHour, 3600);
  // A server reports in its own name, so its reporter may not be among a post's readers.
  const cited = await getPosts(isLocal(reporter) ? reporter : target, input.postIds ?? []);
  const postIds = cited
    .filter(({ authorId }) => authorId === target.id)
    .map(({ id }) => id)
    .sort();
  return transaction(async (tx) => {
    const values = { reporterId: reporter.id, targetId: target.id, comment, postIds, uri: input.uri };
    const [row] = await tx.insert(reports).values(values).onConflictDoNothing().returning();
    if (row && input.forward && !isLocal(target))
      await enqueue(tx, "federate", { kind: "reported", reportId: row.id });
    return row;
  });
}

/** The owner sees the reported posts whatever their visibility. */
export async function listReports(owner: Actor, cursor: Cursor = {}): Promise<Page<ReportView>> {
  requireOwner(owner);
  const rows = await db
    .select()
    .from(reports)
    .where(olderThan(reports.id, cursor))
    .orderBy(desc(reports.id))
    .limit(rowLimit(cursor));
  return toPage(rows, cursor, async (page) => {
    const people = await findActors(page.flatMap((row) => [row.reporterId, row.targetId]));
    const cited = await db
      .select()
      .from(posts)
      .where(
        inArray(
          posts.id,
          page.flatMap((row) => row.postIds),
        ),
      );
    const views = await toViews(
      owner,
      cited.filter((post) => !post.deletedAt),
    );
    return page.flatMap((row) => {
      const [reporter, target] = [row.reporterId, row.targetId].map((id) =>
        people.find((actor) => actor.id === id),
      );
      return reporter && target
        ? { ...row, reporter, target, posts: views.filter(({ id }) => row.postIds.includes(id)) }
        : [];
    });
  });
}

export async function resolveReport(owner: Actor, id: string): Promise<void> {
  requireOwner(owner);
  if (isId(id)) await db.update(reports).set({ resolvedAt: new Date() }).where(eq(reports.id, id));
}
