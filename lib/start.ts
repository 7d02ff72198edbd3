import { env } from "@/lib/config/env";
import { isRefusal } from "@/lib/config/refusal";
import { pool } from "@/lib/db";
import { keepIdentity } from "@/lib/db/identity";
import { watchResponses } from "@/lib/net/unavailable";
import { callParts } from "@/lib/parts";

/** What a web process does before its first request, with or without the launcher. */
export async function startServer(): Promise<void> {
  await callParts("load");
  watchResponses();
  if (env().VERCEL) {
    // The build has checked this too, so a database that is down need not stop the start.
    await keepIdentity().catch((error: unknown) => (isRefusal(error) ? Promise.reject(error) : undefined));
    (await import("@vercel/functions")).attachDatabasePool(pool);
  }
  if (env().QUEUE_MODE === "request") {
    (await import("@/lib/queue/request")).startRequestMode(() => import("@/lib/handlers"));
  }
}
