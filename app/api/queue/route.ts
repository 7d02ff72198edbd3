import { handleCallback, type RetryHandler } from "@vercel/queue";
import { env } from "@/lib/config/env";
import { passOnWake } from "@/lib/queue/request";

/** Each try wakes the database, so they thin out fast. */
const retry: RetryHandler = (_error, { deliveryCount }) =>
  deliveryCount > 4 ? { acknowledge: true } : { afterSeconds: 10 * 4 ** deliveryCount };

/** Vercel Queues delivers wake-ups here. The trigger in vercel.json takes away the route's public URL. */
export const POST = async (request: Request): Promise<Response> =>
  env().VERCEL_DEPLOYMENT_ID
    ? handleCallback(passOnWake, { retry })(request)
    : new Response(null, { status: 404 });
