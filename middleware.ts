import { type NextRequest, NextResponse } from "next/server";
import { renewedCookie } from "@/lib/accounts/cookie";
import { byNonce, contentSecurityPolicy } from "@/lib/edge/csp";
import { wantsActivityPub } from "@/lib/edge/negotiate";
import { sharedAddress, takesSharedPage } from "@/lib/edge/visitor";
import { hostMeta, parseWebFinger } from "@/lib/edge/webfinger";
import { errorResponse } from "@/lib/federation/respond";
import { getLogger } from "@/lib/logging";
import { traceRequest } from "@/lib/logging/edge";
import { requestLevel } from "@/lib/logging/requests";

const logger = getLogger("middleware");

function route(request: NextRequest, forwarded?: Headers): Response {
  const url = new URL(request.url);
  const [method, path] = [request.method, url.pathname];
  const isJson =
    (method === "GET" || method === "HEAD") && wantsActivityPub(path, request.headers.get("accept"));
  // Other servers' reads come in thousands, and Node logs each of them anyway.
  const isPage = !isJson && !path.startsWith("/.well-known/");
  const level = isPage ? requestLevel(path, (name) => request.headers.has(name)) : "debug";
  logger[level]("Routing {method} {path}", { method, path });

  const forward = { request: { headers: forwarded } };
  if (path === "/.well-known/host-meta") return hostMeta();
  if (path === "/.well-known/webfinger") {
    try {
      parseWebFinger(url);
      return NextResponse.next(forward);
    } catch (error) {
      return errorResponse(error);
    }
  }
  if (isJson) {
    url.pathname = `/ap${path}`;
    return NextResponse.rewrite(url, forward);
  }

  const shared = takesSharedPage(request) && sharedAddress(url);
  if (shared)
    return NextResponse.rewrite(new URL(`/visitor${shared.replace(/^\/(?=\?|$)/, "")}`, url), forward);

  // Next.js drops a Vary set here. No cache keeps this page anyway: it has its own nonce, and is `no-store`.
  const nonce = crypto.randomUUID();
  const policy = contentSecurityPolicy(byNonce(nonce), path);
  const headers = forwarded ?? new Headers(request.headers);
  headers.set("x-nonce", nonce);
  headers.set("content-security-policy", policy);
  return NextResponse.next({
    request: { headers },
    headers: { "content-security-policy": policy, ...renewedCookie(request) },
  });
}

export default function middleware(request: NextRequest): Promise<Response> {
  return traceRequest(request, (forwarded) => route(request, forwarded));
}

export const config = {
  // Inboxes, the API and files go round the middleware, which would slow them and buffer their bodies.
  matcher:
    "/((?!_next/|ap/|visitor/|api/|media/|nodeinfo/|icon/|(?:icon\\.svg|accent\\.css|manifest\\.webmanifest)$|\\.well-known/nodeinfo|(?:@[^/]+/)?(?:inbox|feed\\.xml)$|(?:@[^/]+/(?:[^/]+/)?)?og\\.png$).*)",
};
