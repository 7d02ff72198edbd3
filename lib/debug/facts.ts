import type { LogRecord } from "@logtape/logtape";
import type { Outcome } from "@/lib/db/schema/debug";
import { ids, type Json, nodes, PUBLIC } from "@/lib/federation/json";
import { LANES } from "@/lib/queue/jobs";
import { explain } from "./explain";
import { debugLimits } from "./settings";

// Reads the fate of each activity from what the door, the outbox and the worker log anyway.

type Facts = { exchange?: unknown; about?: string[]; inbox?: unknown; outcome?: Outcome; reason?: string };

const LINKS = [
  "id",
  "actor",
  "object",
  "url",
  "attributedTo",
  "inReplyTo",
  "quote",
  "target",
  "to",
  "cc",
  "tag",
];

/** The addresses that an activity can be found by: its own, and those in what it wraps. */
function addressesIn(activity: unknown): string[] {
  const inside = (node: Json): Json[] => [node, ...nodes(node.object).flatMap(inside)];
  const all = nodes(activity).flatMap(inside);
  const found = new Set(LINKS.flatMap((link) => all.flatMap((node) => ids(node[link]))));
  found.delete(PUBLIC);
  return [...found].slice(0, debugLimits.addressesPerActivity);
}

function failed(direction: string, outcome: Outcome, cause: unknown): Facts {
  const [reason = ""] = String(Object(cause).message ?? cause).split("\n", 1);
  const isRoutine = outcome === "dropped" && explain(direction, reason.slice(0, 500)).routine;
  return { outcome: isRoutine ? "ignored" : outcome, reason };
}

const afterFault = (lane: "inbox" | "deliver", attempt: unknown): Outcome =>
  Number(attempt) > LANES[lane].retryLimit ? "abandoned" : "retrying";

function atDoor({ reason, signature }: Json): Facts {
  if (reason) return failed("in", "refused", reason);
  return signature ? {} : failed("in", "dropped", "It deletes an account that was never here.");
}

function delivery({ error, answer, status, final, attempt }: Json): Facts {
  if (final === undefined) return { outcome: "done" };
  const outcome = final ? (status ? "refused" : "dropped") : afterFault("deliver", attempt);
  return failed("out", outcome, answer ? `${error} It said: ${String(answer).replace(/\s+/g, " ")}` : error);
}

export function factsOf({ category, properties }: LogRecord): Facts {
  const { requestId, outgoingId, activity, activityType, inbox, job, reason, error, attempt } = properties;
  switch (category.join(".")) {
    case "waypost.federation.inbox":
      return properties.status
        ? { exchange: requestId, about: addressesIn(activity), ...atDoor(properties) }
        : {};
    case "waypost.federation.handler":
      return activityType ? { exchange: requestId, outcome: "done" } : {};
    case "waypost.queue":
      if (job !== "inbox" || !(reason || attempt)) return {};
      return {
        exchange: requestId,
        ...failed("in", reason ? "dropped" : afterFault("inbox", attempt), reason ?? error),
      };
    case "waypost.federation.outbox":
      return outgoingId ? { exchange: outgoingId, about: addressesIn(activity) } : {};
    case "waypost.federation.delivery":
      return outgoingId ? { exchange: outgoingId, inbox, ...delivery(properties) } : {};
    default:
      return {};
  }
}
