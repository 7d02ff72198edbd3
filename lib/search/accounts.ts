import { and, desc, eq, isNull, ne, or, sql } from "drizzle-orm";
import { active, named } from "@/lib/accounts/find";
import { handleHost } from "@/lib/config/env";
import { limits } from "@/lib/config/site";
import { type Actor, actors } from "@/lib/db/schema/actors";
import { blocks, follows } from "@/lib/db/schema/social";
import { storable } from "@/lib/db/text";
import type { Viewer } from "@/lib/posts/visibility";
import { allWordsOf, onIndex } from "./query";

type Options = {
  limit?: number;
  offset?: number;
  /** Only accounts that the viewer follows. */
  following?: boolean;
};

/**
 * Stored accounts with each word of the query somewhere in their name or username. `name@ho` narrows them to
 * hosts that start so, and `!name` to communities. A visitor finds only this site's discoverable accounts.
 */
export async function searchAccounts(viewer: Viewer, query: string, options: Options = {}): Promise<Actor[]> {
  const typed = storable(query).trim();
  const [name = "", host] = typed.replace(/^[@!]/, "").split("@");
  const me = viewer?.id ?? null;
  const followed = sql`${actors.id} in (select ${follows.followeeId} from ${follows}
    where ${follows.followerId} = ${me} and ${follows.accepted})`;
  const wanted = and(
    active,
    or(ne(actors.type, "Application"), sql`${actors.host} is not null`),
    viewer ? undefined : and(isNull(actors.host), actors.discoverable),
    sql`${actors.id} <> all(array(select target_id from ${blocks} where kind = 'block' and actor_id = ${me}
      union all select actor_id from ${blocks} where kind = 'block' and target_id = ${me}))`,
    host ? sql`starts_with(coalesce(${actors.host}, ${handleHost()}), ${host.toLowerCase()})` : undefined,
    typed.startsWith("!") ? eq(actors.type, "Group") : undefined,
    options.following ? followed : undefined,
  );
  const matches = sql`array(select id from ${actors} where search_name(username, name) @@ ${allWordsOf(name, "names")})`;
  return onIndex((tx) =>
    tx
      .select()
      .from(actors)
      .where(and(sql`${actors.id} = any(${matches})`, wanted))
      .orderBy(
        desc(named(name)),
        desc(followed),
        desc(sql`starts_with(lower(${actors.username}), lower(${name}))`),
        desc(isNull(actors.host)),
        desc(actors.followersCount),
        actors.id,
      )
      .limit(options.limit ?? limits.pageSize)
      .offset(options.offset ?? 0),
  );
}
