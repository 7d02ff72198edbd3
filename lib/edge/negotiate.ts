import Negotiator from "negotiator";

/** HTML comes first, so that it wins a tie under a wildcard. */
const OFFERED = ["text/html", "application/activity+json", "application/ld+json", "application/json"];

/** Whether an Accept header ranks ActivityPub JSON above HTML. */
export function prefersJson(accept: string | null): boolean {
  if (!accept) return false;
  // Parameters such as `profile` and `charset` would keep a type from matching.
  const bare = accept.replace(/;\s*(?!q=)[\w-]+=("[^"]*"|[^;,]*)/gi, "");
  const best = new Negotiator({ headers: { accept: bare } }).mediaType(OFFERED);
  return best !== undefined && best !== "text/html";
}

/** Whether a request is for ActivityPub JSON. Some paths have both forms, and some have only this one. */
export function wantsActivityPub(pathname: string, accept: string | null): boolean {
  const [, rest] = /^\/(?:@|%40)[^/]+(.*)$/.exec(pathname) ?? [];
  if (rest === undefined || rest === "/feed.xml") return false;
  return (
    /^\/(outbox|featured|followers-sync|[^/]+\/(activity|replies|quotes\/[^/]+))$/.test(rest) ||
    prefersJson(accept)
  );
}
