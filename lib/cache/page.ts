import { env, origin } from "@/lib/config/env";
import { isDatabaseError } from "@/lib/db/errors";
import type { Topic } from "@/lib/db/schema/changes";
import { byHashes, contentSecurityPolicy } from "@/lib/edge/csp";
import { sharedAddress } from "@/lib/edge/visitor";
import { traceparent } from "@/lib/logging/ids";
import { SHARED_RENDER } from "@/lib/logging/requests";
import { currentTrace } from "@/lib/logging/trace";
import { type Made, share, toCopy } from ".";
import { respond } from "./respond";
import { hashScripts } from "./scripts";

const RENDER_SECONDS = 30;
/** Of a page's own headers, these hold for every reader. */
const PASSED_ON = ["content-type", "link", "location", "retry-after"];

const TOPICS: [path: RegExp, topic: Topic][] = [
  [/^\/tags\//, "tags"],
  [/^\/[@!][^/]+\/follow/, "follows"],
  [/^\/[@!][^/]+\/[\da-f-]{36}/, "replies"],
  [/^\/[@!][^/]+(@|%40)[^/]+(\/articles|\/media|\?|$)/, "remote"],
];

/** From the settings alone, so that no request can send the fetch elsewhere. */
function ownServer(): string {
  const { VERCEL, LISTEN_HOST = "localhost", PORT } = env();
  return VERCEL ? origin() : `http://${LISTEN_HOST.includes(":") ? `[${LISTEN_HOST}]` : LISTEN_HOST}:${PORT}`;
}

/** Next.js renders a page only for a request, so this makes one, with nothing of the reader's but the trace. */
async function renderPage(address: string): Promise<Made> {
  const trace = currentTrace();
  const response = await fetch(ownServer() + address, {
    headers: {
      accept: "text/html",
      "accept-encoding": "identity",
      [SHARED_RENDER]: "true",
      ...(trace && { traceparent: traceparent(trace), "x-request-id": trace.requestId }),
    },
    cache: "no-store",
    redirect: "manual",
    signal: AbortSignal.timeout(RENDER_SECONDS * 1000),
  });
  // An answer that did not come from the page has no nonce, and none of its scripts may run.
  const nonce =
    /'nonce-([\w-]+)'/.exec(response.headers.get("content-security-policy") ?? "")?.[1] ??
    crypto.randomUUID();
  const { html, hashes } = hashScripts(await response.text(), nonce);
  const passed = [...response.headers].filter(([name]) => PASSED_ON.includes(name));
  const headers = {
    ...Object.fromEntries(passed.map(([name, value]) => [name, value.replaceAll(nonce, "")])),
    "content-security-policy": contentSecurityPolicy(byHashes(hashes), address),
  };
  return { status: response.status, headers, body: html };
}

/** Answers a visitor's request for a page, which the middleware has sent to `/visitor`. */
export async function servePage(request: Request): Promise<Response> {
  const url = new URL(request.url);
  url.pathname = url.pathname.replace(/^\/visitor(?=\/|$)/, "");
  const address = sharedAddress(url);
  if (!address) return new Response(null, { status: 404 });
  const topics = TOPICS.flatMap(([path, topic]) => (path.test(address) ? topic : []));
  const copy = await share({ form: "page", address, topics }, () => renderPage(address)).catch(
    async (error) => {
      // The page itself says that the database is down.
      if (isDatabaseError(error)) return toCopy(await renderPage(address));
      throw error;
    },
  );
  // Vercel keeps nothing that varies by cookie. Nor need it, since its middleware comes before its cache.
  return respond(request, copy, { vary: env().VERCEL ? "Accept" : "Accept, Cookie" });
}
