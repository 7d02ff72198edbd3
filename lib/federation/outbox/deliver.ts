import { eq, sql } from "drizzle-orm";
import { LRUCache } from "lru-cache";
import { isRefusal, Refusal } from "@/lib/config/refusal";
import { db } from "@/lib/db";
import { batched } from "@/lib/db/batch";
import { type Actor, actors } from "@/lib/db/schema/actors";
import { deliveries, outgoing } from "@/lib/db/schema/federation";
import { getLogger } from "@/lib/logging";
import type { Jobs } from "@/lib/queue/jobs";
import { syncHeaders } from "../followers-sync";
import { actorUrl } from "../ids";
import { parseJson } from "../json";
import { readVisibility } from "../remote/audience";
import { isTemporary, signedFetch } from "../request";
import { checkHost, markAlive, markFailing } from "./hosts";

const MAX_WAIT_MS = 86_400_000;
const logger = getLogger("federation", "delivery");

type Letter = {
  sender: Actor;
  type: string;
  body: string;
  headersFor?(inbox: string): Record<string, string>;
};

function isForFollowers({ sender, body }: Letter): boolean {
  const activity = parseJson(Buffer.from(body));
  return (
    readVisibility(activity, { ...sender, followersUrl: actorUrl(sender, "followers").href }) === "followers"
  );
}

// A fan-out reads one row thousands of times. It is kept only briefly, because deleting it cancels retries.
const letters = new LRUCache<string, Letter>({
  max: 100,
  ttl: 1000,
  ignoreFetchAbort: true,
  async fetchMethod(id) {
    const [row] = await db
      .select({ sender: actors, type: outgoing.type, body: outgoing.body })
      .from(outgoing)
      .innerJoin(actors, eq(actors.id, outgoing.senderId))
      .where(eq(outgoing.id, id));
    return row && isForFollowers(row) ? { ...row, headersFor: await syncHeaders(row.sender) } : row;
  },
});

// The join leaves out an activity that was deleted meanwhile, which would fail the whole batch.
const recordDelivery = batched((done: Jobs["deliver"][]) =>
  db.execute(sql`insert into ${deliveries} (outgoing_id, inbox)
    select id, inbox from json_to_recordset(${JSON.stringify(done)}) as done ("outgoingId" uuid, inbox text)
      join ${outgoing} on id = "outgoingId" for key share of outgoing on conflict do nothing`),
);

/** Reads Retry-After, which is either seconds or a date. */
export function retryTime(header: string | null, now = Date.now()): Date | undefined {
  const time = /^\d+$/.test(header ?? "") ? now + Number(header) * 1000 : Date.parse(header ?? "");
  return time > now ? new Date(Math.min(time, now + MAX_WAIT_MS)) : undefined;
}

function failureOf({ status, headers }: Response, host: string): Error {
  const message = `${host} answered ${status}.`;
  if (!isTemporary(status)) return new Refusal(message);
  return Object.assign(new Error(message), { retryAt: retryTime(headers.get("retry-after")) });
}

/** A host with several addresses fails with a code and no message. */
const causeOf = (error: NodeJS.ErrnoException): { error?: string; final: boolean } => ({
  error: error.message || error.code,
  final: isRefusal(error),
});

/** One attempt at one inbox. The queue retries it with back-off, unless the answer was a final no. */
export async function deliver({ outgoingId, inbox }: Jobs["deliver"], attempt: number): Promise<void> {
  const letter = await letters.fetch(outgoingId);
  const peer = new URL(inbox).host;
  const record = { direction: "out", activityType: letter?.type, outgoingId, peer, inbox, attempt };
  function skip(error: Error): never {
    logger.info("Did not try {inbox}: {error}", { ...record, ...causeOf(error) });
    throw error;
  }
  if (!letter || letter.sender.suspendedAt)
    skip(new Refusal("The activity was deleted, or its sender suspended."));
  const wasFailing = await checkHost(peer).catch(skip);
  const started = Date.now();
  let status: number | undefined;
  let answer: string | undefined;
  try {
    const response = await signedFetch(letter.sender, inbox, letter.body, letter.headersFor?.(inbox));
    status = response.status;
    // Servers say what was wrong with a signature. Their other answers may quote a private post.
    if (status === 401) answer = (await response.text()).slice(0, 300);
    if (!response.ok) throw failureOf(response, peer);
  } catch (error) {
    const failure = {
      ...record,
      status,
      answer,
      ...causeOf(error as Error),
      durationMs: Date.now() - started,
    };
    logger.warn("Could not deliver {activityType} to {inbox}: {error}", failure);
    if (!isRefusal(error)) await markFailing(peer, error as Error);
    throw error;
  }
  logger.info("Delivered {activityType} to {inbox}", { ...record, status, durationMs: Date.now() - started });
  await recordDelivery({ outgoingId, inbox });
  if (wasFailing) await markAlive(peer);
}
