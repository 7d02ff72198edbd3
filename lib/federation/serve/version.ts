import { and, isNull, sql } from "drizzle-orm";
import { active } from "@/lib/accounts/find";
import { db } from "@/lib/db";
import { batched, isAnyOf } from "@/lib/db/batch";
import { isId } from "@/lib/db/columns";
import { actors } from "@/lib/db/schema/actors";
import { posts } from "@/lib/db/schema/posts";
import { visibleTo } from "@/lib/posts/visibility";

// Postgres gives a row a new `xmin` whenever it changes, so nothing has to remember to clear a cache.

const version = sql<string>`xmin`;
const username = sql<string>`lower(${actors.username})`;

const actorVersions = batched((names: string[]) =>
  db
    .select({ key: username, version })
    .from(actors)
    .where(and(isNull(actors.host), isAnyOf(username, names), active)),
);

const postVersions = batched((ids: string[]) =>
  db
    .select({ key: posts.id, version })
    .from(posts)
    .where(and(isAnyOf(posts.id, ids), isNull(posts.boostOfId), visibleTo(undefined))),
);

const versionIn = async (versions: typeof actorVersions, key: string): Promise<string | undefined> =>
  (await versions(key)).find((row) => row.key === key)?.version;

/** The version of a local account that anyone may see. */
export const accountVersion = (name: string): Promise<string | undefined> =>
  versionIn(actorVersions, name.toLowerCase());

/** The version of the account or post at a path, if anyone may see it. */
export async function publicVersion(pathname: string): Promise<string | undefined> {
  const [, name, id] = /^\/@([\w.]+)(?:\/([^/]+))?$/.exec(pathname) ?? [];
  if (isId(id)) return versionIn(postVersions, id.toLowerCase());
  return name && !id ? accountVersion(name) : undefined;
}
