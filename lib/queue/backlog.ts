import { LRUCache } from "lru-cache";
import { analyse, waitingByGroup } from "./table";

export { nextDue } from "./table";

const backlogs = new LRUCache<"inbox", Map<string, number>>({
  max: 1,
  ttl: 1000,
  fetchMethod: waitingByGroup,
});

/** Waiting inbox jobs by host, counted at most once a second. Callers add what they enqueue meanwhile. */
export const inboxBacklog = (): Promise<Map<string, number>> => backlogs.forceFetch("inbox");

let analysedAt = 0;

/**
 * Call it when jobs pile up. Postgres last saw the table nearly empty, so until it looks again it sorts the
 * whole backlog for every fetch, instead of reading the first few from an index.
 */
export async function noteBacklog(): Promise<void> {
  if (Date.now() - analysedAt < 10_000) return;
  analysedAt = Date.now();
  await analyse();
}
