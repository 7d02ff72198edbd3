// `npm run worker`: runs jobs until it is told to stop. Any number can share one database.
import { constants, getPriority, setPriority } from "node:os";
import { env } from "@/lib/config/env";
import { handlers, scheduleRecurring } from "@/lib/handlers";
import { getLogger } from "@/lib/logging";
import { callParts } from "@/lib/parts";
import { startWorker } from "@/lib/queue/worker";
import { withDatabase } from "./support/database";
import { run, stopSignal } from "./support/run";

const log = getLogger("queue");
const schedule = (): Promise<void> =>
  scheduleRecurring().catch((error: unknown) =>
    log.warn("Could not schedule recurring jobs: {error}", { error }),
  );

await run(
  async () => {
    const stopped = stopSignal();
    if (env().SENTRY_DSN) await import("@/sentry.server.config");
    await withDatabase(async () => {
      await callParts("load");
      await schedule();
      const timer = setInterval(schedule, 60_000);
      // Where they share a machine, answering requests comes before work that can wait.
      setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
      const worker = startWorker(handlers);
      log.info("The worker is running.");
      await stopped;
      clearInterval(timer);
      await worker.stop();
    });
  },
  { worker: true, dev: process.env.NODE_ENV === "development" },
);
