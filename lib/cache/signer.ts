import { and, desc, eq, or, sql } from "drizzle-orm";
import { db } from "@/lib/db";
import { olderThan, rowLimit } from "@/lib/db/paging";
import type { Actor } from "@/lib/db/schema/actors";
import { posts } from "@/lib/db/schema/posts";
import { blocks } from "@/lib/db/schema/social";
import { isShareable, visibleTo } from "@/lib/posts/visibility";

/** A block, either way, hides something that a visitor sees. */
export const hasBlocks = async ({ id }: Actor): Promise<boolean> =>
  (await db.$count(blocks, or(eq(blocks.actorId, id), eq(blocks.targetId, id)))) > 0;

/** Whether this page of an outbox holds a post that the signer may read and a visitor may not. */
export async function readsMore(signer: Actor, author: Actor, before?: string): Promise<boolean> {
  const page = await db
    .select({ visibility: posts.visibility })
    .from(posts)
    // Written as in `newestBy`, to get the author's index.
    .where(
      and(
        sql`${posts.authorId} = any(array[${author.id}::uuid])`,
        visibleTo(signer),
        olderThan(posts.id, { before }),
      ),
    )
    .orderBy(desc(posts.authorId), desc(posts.id))
    .limit(rowLimit({}));
  return !page.every(isShareable);
}
