import { handleCallback } from "@vercel/queue";
import { env } from "@/lib/config/env";
import { wakeNow } from "@/lib/queue/wake";

/** Vercel Queues delivers wake-ups here. The trigger in vercel.json takes away the route's public URL. */
export const POST = async (request: Request): Promise<Response> =>
  env().VERCEL_DEPLOYMENT_ID ? handleCallback(wakeNow)(request) : new Response(null, { status: 404 });
