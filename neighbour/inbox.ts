import { setTimeout as sleep } from "node:timers/promises";
import { limits } from "@/lib/config/site";
import { readTrace } from "@/lib/logging/ids";
import { Unavailable } from "@/lib/peer/client";
import { demand } from "@/lib/peer/json";
import { demandOwnIds, verifyDelivery } from "@/lib/peer/mastodon";
import type { Message } from "@/lib/peer/signatures";
import { takeEffect } from "./effects";
import type { Neighbour } from "./neighbour";

type Failure = { label: string; status?: number; headers?: Record<string, string> };

export const FAILURES = new Map<string, Failure>([
  ["down", { label: "503, the server is down", status: 503 }],
  ["busy", { label: "429, come back in 10 seconds", status: 429, headers: { "retry-after": "10" } }],
  ["silent", { label: "no answer at all" }],
  ["refusing", { label: "403, a final no", status: 403 }],
]);

/** Uses up one of the failures that the page asked for. */
function nextFailure(neighbour: Neighbour): Failure | undefined {
  const { failure } = neighbour;
  if (failure && --failure.times === 0) neighbour.failure = undefined;
  return failure && FAILURES.get(failure.how);
}

async function admit(neighbour: Neighbour, request: Message, trace?: string): Promise<string> {
  const verified = await verifyDelivery(request, neighbour.me.peer.client);
  // Keys are forgotten at a restart, and a deleted account's cannot be fetched again.
  if (!verified) return "Ignored: the neighbour does not have the key of this deleted account.";
  const { activity, signer } = verified;
  if (activity.actor !== signer) {
    demand(activity.signature, `${signer} signed an activity whose actor is someone else`);
    return "Ignored: it was forwarded, and the neighbour checks no signature inside an activity.";
  }
  demandOwnIds(activity);
  // Mastodon answers before it does the work, so the sender never hears of a failure there.
  return takeEffect(neighbour, activity, trace).catch((error: Error) => `Dropped: ${error.message}`);
}

export async function receive(neighbour: Neighbour, request: Message): Promise<Response> {
  const { headers, body = "" } = request;
  const trace = headers.traceparent && readTrace((name) => headers[name]).traceId;
  const record = (status: number | undefined, outcome: string): void =>
    neighbour.record({ direction: "in", body, status, outcome, trace });

  const failure = nextFailure(neighbour);
  if (failure) {
    record(failure.status, `Failed on purpose: ${failure.label}.`);
    if (!failure.status) await sleep((limits.fetchSeconds + 1) * 1000, undefined, { ref: false });
    return new Response(null, { status: failure.status ?? 504, headers: failure.headers });
  }
  try {
    record(202, await admit(neighbour, request, trace));
    return new Response(null, { status: 202 });
  } catch (error) {
    const [status, { message }] = [error instanceof Unavailable ? 503 : 401, error as Error];
    record(status, `Refused: ${message}.`);
    return new Response(message, { status });
  }
}
