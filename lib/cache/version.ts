import { db } from "@/lib/db";
import { batched } from "@/lib/db/batch";
import type { Topic } from "@/lib/db/schema/changes";

// Plain SQL, since this runs for every read and building it would cost more than running it.
const counts = batched(() =>
  db.execute<{ topic: Topic; count: number }>(
    "select topic, sum(count)::float8 as count from changes group by 1",
  ),
);

/** A number that grows with each committed change to the site or to one of `topics`. */
export async function versionOf(topics: Topic[]): Promise<number> {
  const { rows } = await counts(undefined);
  return rows.reduce(
    (sum, { topic, count }) => (topic === "site" || topics.includes(topic) ? sum + count : sum),
    0,
  );
}
