import type { Handlers } from "@/lib/queue/worker";
import { fillProfile } from "./backfill/profile";
import { fillThread } from "./backfill/thread";
import { processActivity } from "./inbox";
import { federate } from "./outbox";
import { deliver } from "./outbox/deliver";
import { fetchParent } from "./remote/posts";
import { recheck } from "./remote/recheck";

export const federationJobs = {
  inbox: processActivity,
  federate,
  deliver,
  "fetch-parent": fetchParent,
  recheck,
  "fill-profile": fillProfile,
  "fill-thread": fillThread,
} satisfies Partial<Handlers>;
