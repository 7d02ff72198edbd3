import { db } from "@/lib/db";
import type { Topic } from "@/lib/db/schema/changes";
import { waitInLine } from "./line";

type Counts = { topic: Topic; count: number }[];

let next: Promise<Counts> | undefined;

/** All who ask while it waits share the query. It starts after each of them asked, so it is never stale. */
async function readCounts(): Promise<Counts> {
  await waitInLine();
  next = undefined;
  // Plain SQL, since building it would cost more than running it.
  return (await db.execute<Counts[0]>("select topic, sum(count)::float8 as count from changes group by 1"))
    .rows;
}

/** A number that grows with each committed change to the site or to one of `topics`. */
export async function versionOf(topics: Topic[]): Promise<number> {
  next ??= readCounts();
  const counts = (await next).filter(({ topic }) => topic === "site" || topics.includes(topic));
  return counts.reduce((sum, { count }) => sum + count, 0);
}
