// For tests of federation that need no build: activities go straight to the inbox's job.
import { afterAll } from "vitest";
import { isRefusal } from "@/lib/config/refusal";
import { pool } from "@/lib/db";
import { processActivity } from "@/lib/federation/inbox";
import { federationJobs } from "@/lib/federation/jobs";
import { findPostByUri } from "@/lib/posts/find";
import { useDatabase } from "./database";
import { type Json, startPeer } from "./peer";

export const rows = async (text: string, values?: unknown[]) => (await pool.query(text, values)).rows;

const unlessRefused = (error: unknown) => (isRefusal(error) ? undefined : Promise.reject(error));

/** Handles activities in turn, as if their actors had signed them. */
export async function receive(...activities: Json[]) {
  for (const activity of activities)
    await processActivity({ activity: JSON.stringify(activity) }).catch(unlessRefused);
}

/** Has a peer's account post, and returns the document and our row. */
export async function posted(author: Json, fields?: Json) {
  const json = author.note(fields);
  await receive(author.activity("Create", json));
  return { json, ...(await findPostByUri(json.id)) };
}

/** Runs federation's waiting jobs, short of delivering, and returns the letters that were written since last time. */
export async function runJobs(): Promise<{ activity: Json; body: string; inboxes: string[] }[]> {
  const take = (names: string[]) =>
    rows("delete from pgboss.job where data->>'name' = any($1) returning data, created_on", [names]);
  const names = Object.keys(federationJobs).filter((name) => name !== "deliver");
  for (let jobs = await take(names); jobs.length > 0; jobs = await take(names)) {
    for (const { data } of jobs.sort((a, b) => a.created_on - b.created_on))
      await federationJobs[data.name](data.payload).catch(unlessRefused);
  }
  const letters = Map.groupBy(
    (await take(["deliver"])).map(({ data }) => data.payload),
    ({ outgoingId }) => outgoingId,
  );
  const stored = await rows("select id, body from outgoing where id = any($1) order by created_at", [
    [...letters.keys()],
  ]);
  return stored.map(({ id, body }) => ({
    activity: JSON.parse(body),
    body,
    inboxes: letters
      .get(id)
      .map(({ inbox }) => inbox)
      .sort(),
  }));
}

/** A database, and two peers. A third holds the site's own address, where nothing else listens. */
export async function usePeers() {
  const [own, ...peers] = await Promise.all([1, 2, 3].map(() => startPeer({ oneKey: true })));
  useDatabase({ ALLOW_PRIVATE_ADDRESSES: "true", WEB_ORIGIN: own.origin });
  afterAll(() => Promise.all([own, ...peers].map((peer) => peer.stop())));
  return peers;
}
