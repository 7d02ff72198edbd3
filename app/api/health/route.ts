import { env } from "@/lib/config/env";
import { isRefusal } from "@/lib/config/refusal";
import { NO_DATABASE } from "@/lib/db";
import { pendingMigrations } from "@/lib/db/status";

export const dynamic = "force-dynamic";

async function findProblem(): Promise<string | undefined> {
  try {
    if (!env().DATABASE_URL) return NO_DATABASE;
    if ((await pendingMigrations()) > 0) return "The database is not migrated.";
  } catch (error) {
    return isRefusal(error) ? error.message : "The database does not answer.";
  }
}

/** 200 once the database is migrated and answers. */
export async function GET(): Promise<Response> {
  const problem = await findProblem();
  const body = problem ? { status: "unavailable", error: problem } : { status: "ok" };
  return Response.json(body, { status: problem ? 503 : 200, headers: { "Cache-Control": "no-store" } });
}
