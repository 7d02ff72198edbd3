// The middleware imports this, so it must run on the Edge.
import { origin } from "@/lib/config/env";

/** How long a session outlives its last use. */
export const SESSION_SECONDS = 30 * 86_400;

/** Cookies ignore ports, so two sites on localhost need different names. */
export const cookiePrefix = (): string => `waypost${new URL(origin()).port}`;

/**
 * Response headers that start the session cookie's life anew. A page load extends the session in the
 * database, but a page cannot set a cookie, so the middleware does.
 */
export function renewedCookie({ method, headers }: Request): Record<string, string> {
  const isPageLoad =
    method === "GET" && !headers.has("rsc") && (headers.get("sec-fetch-dest") ?? "document") === "document";
  const secure = origin().startsWith("https:");
  const name = `${secure ? "__Secure-" : ""}${cookiePrefix()}.session_token=`;
  const cookie = headers
    .get("cookie")
    ?.split(/;\s*/)
    .find((pair) => pair.startsWith(name));
  if (!isPageLoad || !cookie) return {};
  return {
    "set-cookie": `${cookie}; Max-Age=${SESSION_SECONDS}; Path=/; HttpOnly; SameSite=Lax${secure ? "; Secure" : ""}`,
    // A feed or picture that is opened in a tab would otherwise offer the cookie to shared caches.
    "cache-control": "private, no-store",
  };
}
