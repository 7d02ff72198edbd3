import { type SQL, type SQLWrapper, sql } from "drizzle-orm";
import { active } from "@/lib/accounts/find";
import { type Actor, actors } from "@/lib/db/schema/actors";
import { type Post, posts } from "@/lib/db/schema/posts";
import { blocks, follows } from "@/lib/db/schema/social";

/** Whoever is reading: a signed-in user, the signer of a fetch, or nobody. */
export type Viewer = Actor | undefined;

/** Whether a post may be passed on, as a boost or a quote. */
export const isShareable = ({ visibility }: Pick<Post, "visibility">): boolean =>
  visibility === "public" || visibility === "unlisted";

/** Who a post was written for, whether or not it still exists. */
export function addressedTo(viewer: Viewer): SQL {
  const open = sql`${posts.visibility} in ('public', 'unlisted')`;
  if (!viewer) return open;
  return sql`(${open}
    or ${posts.authorId} = ${viewer.id}
    or ${viewer.id} = any(${posts.mentionIds})
    or (${posts.visibility} = 'followers' and exists (select from ${follows}
      where ${follows.followerId} = ${viewer.id} and ${follows.followeeId} = ${posts.authorId} and ${follows.accepted})))`;
}

/** The one visibility rule. Pages, feeds, JSON, collections and the API all filter `posts` with it. */
export function visibleTo(viewer: Viewer): SQL {
  const exists = sql`${posts.deletedAt} is null and (${posts.removedAt} is null or ${posts.uri} is null)
    and (select ${active} from ${actors} where ${actors.id} = ${posts.authorId})`;
  if (!viewer) return sql`${exists} and ${addressedTo(viewer)}`;
  // An array, not an anti-join, from which Postgres would expect no rows and so sort every post it has.
  const cutOff = sql`array(
    select target_id from ${blocks} where kind = 'block' and actor_id = ${viewer.id}
    union all select actor_id from ${blocks} where kind = 'block' and target_id = ${viewer.id})`;
  return sql`${exists} and ${addressedTo(viewer)} and ${posts.authorId} <> all(${cutOff})`;
}

/** Leaves out accounts that the viewer muted or blocked. A mute hides from lists, not from a direct visit. */
export function notMutedBy(viewer: Viewer, actorId: SQLWrapper = posts.authorId): SQL | undefined {
  return (
    viewer && sql`${actorId} <> all(array(select target_id from ${blocks} where actor_id = ${viewer.id}))`
  );
}
