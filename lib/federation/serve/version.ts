import { and, eq, isNull, sql } from "drizzle-orm";
import { active, named } from "@/lib/accounts/find";
import { db } from "@/lib/db";
import { isId } from "@/lib/db/columns";
import { actors } from "@/lib/db/schema/actors";
import { posts } from "@/lib/db/schema/posts";
import { visibleTo } from "@/lib/posts/visibility";

// Postgres gives a row a new `xmin` whenever it changes, so nothing has to remember to clear a cache.

const actorVersion = db
  .select({ version: sql<string>`xmin` })
  .from(actors)
  .where(and(isNull(actors.host), named(sql.placeholder("username")), active))
  .prepare("");

const postVersion = db
  .select({ version: sql<string>`xmin` })
  .from(posts)
  .where(and(eq(posts.id, sql.placeholder("id")), isNull(posts.boostOfId), visibleTo(undefined)))
  .prepare("");

/** The version of a local account that anyone may see. */
export async function accountVersion(username: string): Promise<string | undefined> {
  return (await actorVersion.execute({ username }))[0]?.version;
}

/** The version of the account or post at a path, if anyone may see it. */
export async function publicVersion(pathname: string): Promise<string | undefined> {
  const [, username, id] = /^\/@([\w.]+)(?:\/([^/]+))?$/.exec(pathname) ?? [];
  if (isId(id)) return (await postVersion.execute({ id }))[0]?.version;
  return username && !id ? accountVersion(username) : undefined;
}
