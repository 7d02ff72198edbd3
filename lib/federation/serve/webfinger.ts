import { findLocal } from "@/lib/accounts/find";
import { handleHost, origin } from "@/lib/config/env";
import { Refusal } from "@/lib/config/refusal";
import { parseWebFinger } from "@/lib/edge/webfinger";
import { ACTIVITY_JSON } from "../json";
import { SERVER_ACTOR } from "../keys";
import { errorResponse, SHARED } from "../respond";
import { accountVersion } from "./version";

async function lookUp(url: URL): Promise<Response> {
  const username = parseWebFinger(url);
  if (username !== SERVER_ACTOR && !(await accountVersion(username))) {
    const actor = await findLocal(username);
    // A 410 makes Mastodon delete the account, so a suspended one must not get it.
    if (actor?.deletedAt) throw new Refusal("This account has been deleted.", 410);
    if (!actor || actor.suspendedAt) throw new Refusal("There is no such account.", 404);
  }
  const href = `${origin()}/@${username}`;
  const links = [
    { rel: "self", type: ACTIVITY_JSON, href },
    { rel: "http://webfinger.net/rel/profile-page", type: "text/html", href },
    { rel: "http://ostatus.org/schema/1.0/subscribe", template: `${origin()}/search?q={uri}` },
  ];
  const wanted = url.searchParams.getAll("rel");
  const jrd = {
    subject: `acct:${username}@${handleHost()}`,
    aliases: [href],
    links: links.filter(({ rel }) => wanted.length === 0 || wanted.includes(rel)),
  };
  const body = JSON.stringify(jrd);
  const headers = {
    "content-length": String(Buffer.byteLength(body)),
    "content-type": "application/jrd+json",
    "cache-control": SHARED,
    "access-control-allow-origin": "*",
  };
  return new Response(body, { headers });
}

/** The part of WebFinger that needs the database. The middleware has refused what is malformed or foreign. */
export const serveWebFinger = (request: Request): Promise<Response> =>
  lookUp(new URL(request.url)).catch(errorResponse);
