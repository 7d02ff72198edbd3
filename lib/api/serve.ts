import { Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { errorResponse } from "@/lib/net/respond";
import { absentRoutes } from "./absent";
import { accountRoutes } from "./accounts";
import { conversationRoutes } from "./conversations";
import { withHeading } from "./entities";
import { instanceRoutes } from "./instance";
import { apiLimits } from "./limits";
import { listRoutes } from "./lists";
import { mediaRoutes } from "./media";
import { notificationRoutes } from "./notifications";
import { oauthRoutes } from "./oauth/routes";
import { covers } from "./oauth/scopes";
import { findBearer } from "./oauth/tokens";
import { readParams } from "./params";
import { profileRoutes } from "./profile";
import { searchRoutes } from "./search";
import { stateRoutes } from "./state";
import { statusRoutes } from "./statuses";
import { timelineRoutes } from "./timelines";

// Any site may call the API: it takes a token, never a cookie.
const HEADERS = {
  "access-control-allow-origin": "*",
  "access-control-allow-methods": "GET, POST, PUT, PATCH, DELETE",
  "access-control-allow-headers": "Authorization, Content-Type, Idempotency-Key",
  "access-control-expose-headers": "Link, X-Request-Id",
  "access-control-max-age": "7200",
  "cache-control": "private, no-store",
};

export const routes = Object.entries({
  ...absentRoutes,
  ...accountRoutes,
  ...conversationRoutes,
  ...instanceRoutes,
  ...listRoutes,
  ...mediaRoutes,
  ...notificationRoutes,
  ...oauthRoutes,
  ...profileRoutes,
  ...searchRoutes,
  ...stateRoutes,
  ...statusRoutes,
  ...timelineRoutes,
})
  .map(([key, run]) => {
    const [method, path = "", scope = method === "GET" ? "read" : "write"] = key.split(" ");
    const pattern = new RegExp(`^${method} ${path.replaceAll(".", "\\.").replace(":id", "([^/]+)")}/?$`);
    return { method, path, scope, pattern, run };
  })
  // The first that matches wins, so fixed paths go first.
  .sort((a, b) => Number(a.path.includes(":id")) - Number(b.path.includes(":id")));

/** The bytes that a route takes in files. */
function fileBytes(path: string): number {
  if (path.endsWith("/media")) return limits.videoBytes;
  return path.endsWith("/update_credentials") ? 2 * limits.imageBytes : 0;
}

async function answer(request: Request): Promise<Response> {
  if (request.method === "OPTIONS") return new Response(null, { status: 204 });
  const asked = `${request.method.replace("HEAD", "GET")} ${new URL(request.url).pathname}`;
  const route = routes.find(({ pattern }) => pattern.test(asked));
  if (!route) throw new Refusal(`${asked} is not part of this site's subset of the Mastodon API.`, 404);

  const [isPublic, isRead] = [route.scope === "public", route.method === "GET"];
  // An app that signs in afresh may still send the token that it lost.
  const token = (isRead || !isPublic) && request.headers.get("authorization")?.match(/^Bearer +(\S+)/i)?.[1];
  const bearer = token ? await findBearer(token) : undefined;
  if (token && !bearer) throw new Refusal("The access token is invalid.", 401);
  if (bearer && !isPublic && !covers(bearer.scopes, route.scope))
    throw new Refusal(`This token lacks the scope ${route.scope}.`, 403);
  const viewer = bearer?.actor;
  const unauthorized = (): Refusal => new Refusal("This needs an access token of an account.", 401);
  if (!viewer && !isRead && !isPublic) throw unauthorized();

  const headers = new Headers({ "content-type": "application/json" });
  const result = await route.run({
    request,
    headers,
    params: await readParams(request, apiLimits.bodyBytes + fileBytes(route.path)),
    id: route.pattern.exec(asked)?.[1] ?? "",
    appId: bearer?.appId,
    viewer,
    get actor() {
      if (!viewer) throw unauthorized();
      return viewer;
    },
  });
  if (result instanceof Response) return result;
  return new Response(JSON.stringify(result ?? {}, bearer?.appId ? withHeading : undefined), { headers });
}

export async function serveApi(request: Request): Promise<Response> {
  const response = await answer(request).catch(errorResponse);
  for (const [name, value] of Object.entries(HEADERS)) {
    if (!response.headers.has(name)) response.headers.set(name, value);
  }
  if (response.status === 401) response.headers.set("www-authenticate", "Bearer");
  return response;
}
