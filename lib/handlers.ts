import { v5 as uuidFrom } from "uuid";
import { db } from "@/lib/db";
import { attachCard } from "@/lib/posts/card";
import { closePoll } from "@/lib/posts/polls";
import { enqueue } from "@/lib/queue";
import type { Handlers } from "@/lib/queue/worker";

/** Which function runs each job. */
export const handlers: Handlers = {
  "link-card": attachCard,
  "close-poll": closePoll,
};

/** Makes sure that the next run of each recurring job is queued. Safe to call often, from any process. */
export async function scheduleRecurring(): Promise<void> {
  const nextHour = new Date(Math.ceil(Date.now() / 3_600_000) * 3_600_000);
  const id = uuidFrom(`clean-up ${nextHour.toISOString()}`, uuidFrom.URL);
  await enqueue(db, "clean-up", {}, { id, startAfter: nextHour });
}
