import { and, arrayOverlaps, desc, eq, inArray, isNotNull, or, type SQL, sql } from "drizzle-orm";
import { alias } from "drizzle-orm/pg-core";
import { db } from "@/lib/db";
import { type Outcome, debugRecords as records } from "@/lib/db/schema/debug";
import { debugLimits } from "./settings";
import type { StoredRecord } from "./traces";

// An exchange is one activity, received or sent. Its first record says what it is about, and the last one
// for each inbox says how it ended.

/** `count` is how many ended this way. */
export type Result = { outcome: Outcome; peer: string | null; reason: string | null; count: number };

export type Exchange = StoredRecord & { results: Result[] };

export type Failure = Result & { direction: string; types: string[]; traceId: string; timestamp: Date };

/** What names one of `addresses`, and what was sent to `server`, or with no addresses came from it. */
export type Scope = { addresses?: string[]; server?: string; traceId?: string };

const { traceId, exchange, inbox, peer, outcome, reason, timestamp } = records;

const lastResults = (where: SQL | undefined) =>
  db
    .selectDistinctOn([traceId, exchange, inbox], { traceId, exchange, peer, outcome, reason, timestamp })
    .from(records)
    .where(and(isNotNull(outcome), where))
    .orderBy(sql`${traceId}, ${exchange}, ${inbox}`, desc(records.id))
    .as("last");

/** A handle's domain often has its server on a subdomain. */
const isAt = (server: string): SQL =>
  sql`(${peer} = ${server} or right(${peer}, ${server.length + 1}) = ${`.${server}`})`;

function within({ addresses, server }: Scope): SQL | undefined {
  const named = addresses && arrayOverlaps(records.about, addresses);
  if (!server) return named;
  const sentThere = db
    .select({ exchange })
    .from(records)
    .where(and(isAt(server), isNotNull(inbox)));
  return or(named ?? isAt(server), inArray(exchange, sentThere));
}

/** The latest exchanges, each with a few results of every kind. Given a server, only its results. */
export async function listExchanges(scope: Scope = {}): Promise<Exchange[]> {
  const firsts = await db
    .select()
    .from(records)
    .where(
      and(isNotNull(records.about), within(scope), scope.traceId ? eq(traceId, scope.traceId) : undefined),
    )
    .orderBy(desc(records.id))
    .limit(debugLimits.listedExchanges);
  const there = scope.server ? sql`(${inbox} is null or ${isAt(scope.server)})` : undefined;
  const last = lastResults(
    and(
      inArray(
        traceId,
        firsts.map((first) => first.traceId),
      ),
      there,
    ),
  );
  const alike = sql`partition by ${last.traceId}, ${last.exchange}, ${last.outcome}`;
  const { rows } = await db.execute<Result & { trace_id: string; exchange: string }>(sql`
    select * from (select *, (count(*) over (${alike}))::int, row_number() over (${alike} order by peer) as place from ${last}) ranked
     where place <= case outcome when 'done' then 1 else ${debugLimits.resultsPerOutcome} end order by outcome, place`);
  return firsts.map((first) => ({
    ...first,
    results: rows.filter((row) => row.trace_id === first.traceId && row.exchange === first.exchange),
  }));
}

/** What went wrong in the last day and has not come right since, once for each server and reason. */
export function listFailures(): Promise<Failure[]> {
  const last = lastResults(sql`${timestamp} > now() - interval '1 day'`);
  const first = alias(records, "first");
  const server = sql<string | null>`coalesce(${last.peer}, ${first.peer})`;
  const newest = sql`max(${last.timestamp})`;
  return db
    .select({
      direction: sql<string>`${first.direction}`,
      peer: server,
      outcome: sql<Outcome>`${last.outcome}`,
      reason: last.reason,
      count: sql`count(*)`.mapWith(Number),
      types: sql<string[]>`(array_remove(array_agg(distinct ${first.activityType}), null))[:5]`,
      traceId: sql<string>`(array_agg(${last.traceId} order by ${last.timestamp} desc))[1]`,
      timestamp: newest.mapWith(timestamp),
    })
    .from(last)
    .innerJoin(
      first,
      and(eq(first.traceId, last.traceId), eq(first.exchange, last.exchange), isNotNull(first.about)),
    )
    .where(sql`${last.outcome} not in ('done', 'ignored')`)
    .groupBy(first.direction, server, last.outcome, last.reason)
    .orderBy(desc(newest))
    .limit(debugLimits.listedFailures);
}
