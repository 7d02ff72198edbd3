import { and, desc, eq, inArray, isNull, ne, type SQL, sql } from "drizzle-orm";
import { origin } from "@/lib/config/env";
import { Refusal } from "@/lib/config/refusal";
import { db } from "@/lib/db";
import { batched, isAnyOf } from "@/lib/db/batch";
import { isId } from "@/lib/db/columns";
import { type Cursor, olderThan, type Page, rowLimit, toPage } from "@/lib/db/paging";
import { type Actor, actors } from "@/lib/db/schema/actors";
import { storable } from "@/lib/db/text";
import { type Handle, isActive } from "./address";
import { accountHooks } from "./hooks";

// The `find` functions also return suspended and deleted accounts: check `isActive` before showing one.

export const active: SQL = sql`${actors.suspendedAt} is null and ${actors.deletedAt} is null`;

export const named = (username: unknown): SQL => sql`lower(${actors.username}) = lower(${username})`;

const findOne = async (where: SQL | undefined): Promise<Actor | undefined> =>
  (await db.select().from(actors).where(where).limit(1))[0];

// Every activity looks up a few accounts, so in a burst these two share their queries.
const localsNamed = batched((names: string[]) =>
  db
    .select()
    .from(actors)
    .where(and(isNull(actors.host), isAnyOf(sql`lower(${actors.username})`, names))),
);
const remotesAt = batched((uris: string[]) => db.select().from(actors).where(isAnyOf(actors.uri, uris)));

export async function findActor(id: string | null | undefined): Promise<Actor | undefined> {
  return isId(id) ? findOne(eq(actors.id, id)) : undefined;
}

export async function findActors(ids: string[]): Promise<Actor[]> {
  return ids.length === 0 ? [] : db.select().from(actors).where(inArray(actors.id, ids));
}

export async function requireActor(id: string): Promise<Actor> {
  const actor = await findActor(id);
  if (!actor || !isActive(actor)) throw new Refusal("There is no such account.", 404);
  return actor;
}

export async function findLocal(username: string): Promise<Actor | undefined> {
  if (!/^[\w.]{1,64}$/.test(username)) return undefined;
  const name = username.toLowerCase();
  return (
    (await localsNamed(name)).find((actor) => actor.username.toLowerCase() === name) ??
    accountHooks.provide?.(name)
  );
}

/** Looks only at stored accounts; `lib/federation/resolve` also fetches. */
export async function findByHandle({ username, host, isGroup = false }: Handle): Promise<Actor | undefined> {
  if (!host) return findLocal(username);
  const found = await db
    .select()
    .from(actors)
    .where(and(eq(actors.host, host), named(username)))
    .orderBy(sql`${actors.fetchedAt} desc nulls last`);
  return found.find(({ type }) => (type === "Group") === isGroup) ?? (isGroup ? undefined : found[0]);
}

/** Where an account is now, after any moves. */
export async function latestOf(actor: Actor, hops = 5): Promise<Actor> {
  const next = hops > 0 && (await findActor(actor.movedToId));
  return next && isActive(next) ? latestOf(next, hops - 1) : actor;
}

export async function findByUri(uri: string): Promise<Actor | undefined> {
  const prefix = `${origin()}/@`;
  if (uri.startsWith(prefix)) return findLocal(uri.slice(prefix.length));
  return (await remotesAt(storable(uri))).find((actor) => actor.uri === uri);
}

/** The site's people and bots. Only the owner's list should include suspended ones. */
export async function localAccounts(
  cursor: Cursor & { withSuspended?: boolean; where?: SQL } = {},
): Promise<Page<Actor>> {
  const shown = cursor.withSuspended ? isNull(actors.deletedAt) : active;
  const rows = await db
    .select()
    .from(actors)
    .where(
      and(
        isNull(actors.host),
        ne(actors.type, "Application"),
        shown,
        cursor.where,
        olderThan(actors.id, cursor),
      ),
    )
    .orderBy(desc(actors.id))
    .limit(rowLimit(cursor));
  return toPage(rows, cursor, (page) => page);
}

export const findOwner = (): Promise<Actor | undefined> => findOne(eq(actors.isOwner, true));

/** Read from counters, so it costs the same however many posts there are. */
export async function siteTotals(): Promise<{ users: number; posts: number }> {
  const [totals] = await db
    .select({
      users: sql`count(*) filter (where ${actors.type} = 'Person')`.mapWith(Number),
      posts: sql`coalesce(sum(${actors.postsCount}), 0)`.mapWith(Number),
    })
    .from(actors)
    .where(and(isNull(actors.host), active));
  return totals ?? { users: 0, posts: 0 };
}
