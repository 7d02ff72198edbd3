import { findLocal } from "@/lib/accounts/find";
import { type Made, share, toCopy } from "@/lib/cache";
import { respond } from "@/lib/cache/respond";
import { handleHost, origin } from "@/lib/config/env";
import { Refusal } from "@/lib/config/refusal";
import { parseWebFinger } from "@/lib/edge/webfinger";
import { ACTIVITY_JSON } from "../json";
import { SERVER_ACTOR } from "../keys";
import { errorResponse } from "../respond";

async function describe(username: string, wanted: string[]): Promise<Made> {
  if (username !== SERVER_ACTOR) {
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
  const jrd = {
    subject: `acct:${username}@${handleHost()}`,
    aliases: [href],
    links: links.filter(({ rel }) => wanted.length === 0 || wanted.includes(rel)),
  };
  const headers = { "content-type": "application/jrd+json", "access-control-allow-origin": "*" };
  return { headers, body: JSON.stringify(jrd) };
}

async function lookUp(request: Request): Promise<Response> {
  const url = new URL(request.url);
  const [username, wanted] = [parseWebFinger(url), url.searchParams.getAll("rel")];
  const make = (): Promise<Made> => describe(username, wanted);
  const address = `/.well-known/webfinger/${username}`;
  return respond(
    request,
    wanted.length > 0 ? toCopy(await make()) : await share({ form: "json", address }, make),
  );
}

/** The part of WebFinger that needs the database. The middleware has refused what is malformed or foreign. */
export const serveWebFinger = (request: Request): Promise<Response> => lookUp(request).catch(errorResponse);
