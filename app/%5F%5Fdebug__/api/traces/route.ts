import { guardedJson } from "@/lib/debug/access";
import { listTraces } from "@/lib/debug/traces";

export const GET = (request: Request): Promise<Response> =>
  guardedJson(() => listTraces(Object.fromEntries(new URL(request.url).searchParams)));
