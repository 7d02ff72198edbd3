import type { Handlers } from "@/lib/queue/worker";
import { processActivity } from "./inbox";
import { federate } from "./outbox";
import { deliver } from "./outbox/deliver";
import { fetchParent } from "./remote/posts";

export const federationJobs = {
  inbox: processActivity,
  federate,
  deliver,
  "fetch-parent": fetchParent,
} satisfies Partial<Handlers>;
