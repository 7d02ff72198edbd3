import { sameSecret } from "@/lib/accounts/secrets";
import { env, ownsDatabase } from "@/lib/config/env";
import { getLogger } from "@/lib/logging";
import { runDueJobs, runJobsAfterResponse } from "@/lib/queue/request";
import { CALLER, wakeSecret } from "@/lib/queue/wake";

export const dynamic = "force-dynamic";

const jobs = () => import("@/lib/handlers");
const answer = (status: number, body: object): Response =>
  Response.json(body, { status, headers: { "Cache-Control": "no-store" } });

async function guarded(
  request: Request,
  secret: () => Promise<string | undefined>,
  run: () => Promise<Response>,
): Promise<Response> {
  try {
    const given = request.headers.get("authorization")?.match(/^Bearer (.+)$/i)?.[1];
    const expected = given && (await secret());
    if (!expected || !sameSecret(given, expected))
      return answer(401, { error: "Send CRON_SECRET as a bearer token." });
    return ownsDatabase() ? await run() : answer(403, { error: "A preview runs no jobs of production's." });
  } catch (error) {
    getLogger("queue").warn("Could not run due jobs: {error}", { error });
    return answer(503, { error: "The jobs could not be run. Try again later." });
  }
}

/** For a scheduler: runs due jobs and clean-up, then answers. */
export const GET = (request: Request): Promise<Response> =>
  guarded(
    request,
    async () => env().CRON_SECRET,
    () => runDueJobs(jobs).then(() => answer(200, { status: "ok" })),
  );

/** For the site itself, to go on with a fresh time limit or in the current deployment: answers, then runs them. */
export async function POST(request: Request): Promise<Response> {
  // The caller is this deployment, which now knows that it is current and drains by itself.
  if (request.headers.get(CALLER) === env().VERCEL_DEPLOYMENT_ID) return new Response(null, { status: 204 });
  return guarded(request, wakeSecret, async () => {
    runJobsAfterResponse(jobs);
    return answer(202, { status: "accepted" });
  });
}
