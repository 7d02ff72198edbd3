import { actorForToken } from "@/lib/accounts/tokens";
import { Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { errorResponse } from "@/lib/net/respond";
import { accountRoutes } from "./accounts";
import { instanceRoutes } from "./instance";
import { mediaRoutes } from "./media";
import { readParams } from "./params";
import { statusRoutes } from "./statuses";
import { timelineRoutes } from "./timelines";

/** Room for the longest article in any script, percent-encoded. */
const BODY_BYTES = 2 * 2 ** 20;

// Any site may call the API: it takes a token, never a cookie.
const HEADERS = {
  "access-control-allow-origin": "*",
  "access-control-allow-methods": "GET, POST, PUT, DELETE",
  "access-control-allow-headers": "Authorization, Content-Type, Idempotency-Key",
  "access-control-expose-headers": "Link, X-Request-Id",
  "cache-control": "private, no-store",
};

// The first that matches wins, so a fixed path stands before one with `:id`.
const routes = Object.entries({
  ...accountRoutes,
  ...instanceRoutes,
  ...mediaRoutes,
  ...statusRoutes,
  ...timelineRoutes,
}).map(([route, run]) => ({ pattern: new RegExp(`^${route.replace(":id", "([^/]+)")}/?$`), run }));

async function answer(request: Request): Promise<Response> {
  if (request.method === "OPTIONS") return new Response(null, { status: 204 });
  const asked = `${request.method.replace("HEAD", "GET")} ${new URL(request.url).pathname}`;
  const route = routes.find(({ pattern }) => pattern.test(asked));
  if (!route) throw new Refusal(`${asked} is not part of this site's subset of the Mastodon API.`, 404);

  const token = request.headers.get("authorization")?.match(/^Bearer +(\S+)/i)?.[1];
  const viewer = token ? await actorForToken(token) : undefined;
  const unauthorized = new Refusal(
    token ? "The access token is invalid." : "This needs an access token.",
    401,
  );
  if (!viewer && (token || !asked.startsWith("GET"))) throw unauthorized;

  const result = await route.run({
    request,
    params: await readParams(
      request,
      BODY_BYTES + (/^POST .*\/media\/?$/.test(asked) ? limits.videoBytes : 0),
    ),
    id: route.pattern.exec(asked)?.[1] ?? "",
    viewer,
    get actor() {
      if (!viewer) throw unauthorized;
      return viewer;
    },
  });
  return result instanceof Response ? result : Response.json(result);
}

export async function serveApi(request: Request): Promise<Response> {
  const response = await answer(request).catch(errorResponse);
  for (const [name, value] of Object.entries(HEADERS)) response.headers.set(name, value);
  if (response.status === 401) response.headers.set("www-authenticate", "Bearer");
  return response;
}
