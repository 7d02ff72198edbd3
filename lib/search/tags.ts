import { sql } from "drizzle-orm";
import { limits } from "@/lib/config/site";
import { normalizeTag } from "@/lib/content/hashtags";
import { db } from "@/lib/db";
import { posts, postTags } from "@/lib/db/schema/posts";
import { type Viewer, visibleTo } from "@/lib/posts/visibility";

// Bounds on the work for one short prefix.
const TAGS_COMPARED = 100;
const USES_COUNTED = 20;

/** Hashtags of public posts that start with the query: itself first, then the most used. */
export async function searchTags(
  viewer: Viewer,
  query: string,
  { limit = limits.pageSize, offset = 0 } = {},
): Promise<string[]> {
  const prefix = normalizeTag(query);
  if (!prefix) return [];
  // Steps from each tag to the next in the index, however many posts it has.
  const { rows } = await db.execute<{ name: string }>(sql`
    with recursive tags(name) as (
      select min(tag collate "C") from ${postTags} where tag collate "C" >= ${prefix}
      union all
      select (select min(tag collate "C") from ${postTags} where tag collate "C" > name)
      from tags where starts_with(name, ${prefix}))
    select name from (select name from tags where starts_with(name, ${prefix}) limit ${TAGS_COMPARED}) as tags,
      lateral (select count(*) as uses from (
        select from ${postTags} where tag = name collate "default"
          and (select ${visibleTo(viewer)} from ${posts} where ${posts.id} = post_id)
        limit ${USES_COUNTED}) as used) as counted
    where uses > 0 order by name = ${prefix} desc, uses desc, name limit ${limit} offset ${offset}`);
  return rows.map(({ name }) => name);
}
