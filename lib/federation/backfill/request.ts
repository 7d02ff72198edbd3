import { federates } from "@/lib/config/env";
import { limits } from "@/lib/config/site";
import { db } from "@/lib/db";
import { countUse, getValue, setValue } from "@/lib/db/kv";
import type { Actor } from "@/lib/db/schema/actors";
import type { Post } from "@/lib/db/schema/posts";
import type { Viewer } from "@/lib/posts/visibility";
import { enqueue } from "@/lib/queue";
import type { Jobs } from "@/lib/queue/jobs";

type Kind = "fill-profile" | "fill-thread";

/** As long as a job may take. */
const WAIT_SECONDS = 60;

async function want<Name extends Kind>(
  name: Name,
  id: string,
  payload: Jobs[Name],
  asker?: Actor,
): Promise<boolean> {
  if (!federates()) return false;
  const state = await getValue([name, id]);
  if (state) return state === "waiting";
  if (asker && (await countUse(["fills", asker.id], 60)) > limits.lookupsPerMinute) return false;
  await setValue([name, id], "waiting", WAIT_SECONDS);
  // One group, so that slow servers leave most of the lane to other work.
  await enqueue(db, name, payload, { group: "backfill", priority: asker ? 0 : -1 });
  return true;
}

/** Runs a job's work unless it has just been done, and then rests for a while, whatever came of it. */
export async function once(
  name: Kind,
  id: string,
  minutes: number,
  work: () => Promise<void>,
): Promise<void> {
  if ((await getValue([name, id])) === "done") return;
  await work();
  await setValue([name, id], "done", minutes * 60);
}

// These two ask the queue to fetch what we lack, and return whether that is under way. A visitor causes no fetch.

export const wantProfile = async (viewer: Viewer, { id, uri }: Actor): Promise<boolean> =>
  !!viewer && !!uri && want("fill-profile", id, { actorId: id }, viewer);

export async function wantThread(viewer: Viewer, post: Post): Promise<boolean> {
  const isAlone = !post.uri && !post.replyToId && !post.replyToUri && post.repliesCount === 0;
  return (
    !!viewer && !isAlone && want("fill-thread", post.id, { postId: post.id, viewerId: viewer.id }, viewer)
  );
}

/** Follows come by the hundred from an import, so they have no limit by the minute. */
export const wantFollowed = ({ id }: Actor): Promise<boolean> => want("fill-profile", id, { actorId: id });
