import { and, eq, type SQL, sql } from "drizzle-orm";
import { type Cursor, inPage, type Page, pageOrder, rowLimit, toPage } from "@/lib/db/paging";
import { actors } from "@/lib/db/schema/actors";
import { bookmarks } from "@/lib/db/schema/bookmarks";
import { posts } from "@/lib/db/schema/posts";
import { follows } from "@/lib/db/schema/social";
import { type PostView, toViews } from "@/lib/posts/view";
import { notMutedBy, type Viewer, visibleTo } from "@/lib/posts/visibility";
import { allWordsOf, onIndex } from "./query";

/** Being readable is not enough: a stranger's post is found only with its author's consent. */
function searchableBy(viewer: Viewer): SQL {
  const offered = sql`${posts.visibility} = 'public'
    and (select ${actors.indexable} from ${actors} where ${actors.id} = ${posts.authorId})`;
  if (!viewer) return sql`${posts.uri} is null and ${offered}`;
  const home = sql`array(select ${follows.followeeId} from ${follows}
    where ${follows.followerId} = ${viewer.id} and ${follows.accepted} union all select ${viewer.id}::uuid)`;
  return sql`(${posts.uri} is null or ${posts.authorId} = any(${home}) or ${viewer.id} = any(${posts.mentionIds})
    or (${offered})
    or exists (select from ${posts} boost where boost.boost_of_id = ${posts.id} and boost.author_id = any(${home}))
    or exists (select from ${bookmarks} where ${bookmarks.postId} = ${posts.id} and ${bookmarks.actorId} = ${viewer.id}))`;
}

/** Posts that hold every word of the query, newest first. */
export async function searchPosts(
  viewer: Viewer,
  query: string,
  cursor: Cursor & { authorId?: string; offset?: number } = {},
): Promise<Page<PostView>> {
  const id = sql`matches.id`;
  // Each "offset 0" keeps its query apart: the index finds the matches, and they are then checked in order,
  // only until the page is full.
  const matches = sql`(select id from (select id, author_id from ${posts} where boost_of_id is null
      and search_post(html, title, summary, warning, attachments, poll) @@ ${allWordsOf(query, "posts")} offset 0) as matches
    where ${and(sql`true`, inPage(id, cursor), cursor.authorId ? sql`author_id = ${cursor.authorId}` : undefined)}
    order by ${pageOrder(id, cursor)} offset 0) as matches`;
  const rows = await onIndex((tx) => {
    const post = tx
      .select()
      .from(posts)
      .where(and(eq(posts.id, id), searchableBy(viewer), visibleTo(viewer), notMutedBy(viewer)))
      .limit(1)
      .as("post");
    return tx
      .select()
      .from(matches)
      .crossJoinLateral(post)
      .orderBy(pageOrder(id, cursor))
      .limit(rowLimit(cursor))
      .offset(cursor.offset ?? 0);
  });
  return toPage(
    rows.map((row) => row.post),
    cursor,
    (page) => toViews(viewer, page),
  );
}
