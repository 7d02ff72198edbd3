import { guardedFetch, MAX_REDIRECTS, redirectTarget } from "@/lib/net/fetch";
import { need, Problem } from "./report";

export const ACTIVITY_JSON = "application/activity+json, application/ld+json";

/** Fetches as Mastodon does: public addresses only, a few redirects, ten seconds. */
export async function get(address: string, accept: string, redirects = MAX_REDIRECTS): Promise<Response> {
  const response = await guardedFetch(address, { headers: { accept }, redirect: "manual" }).catch(
    (error: NodeJS.ErrnoException) => {
      throw new Problem(
        `${address} cannot be reached: ${error.message || error.code}`,
        "Check that the site runs, that its DNS name leads to a public address, and that its certificate is valid.",
      );
    },
  );
  const next = redirectTarget(response);
  if (!next) return response;
  need(
    redirects > 0,
    `Mastodon follows ${MAX_REDIRECTS} redirects, and ${address} makes more.`,
    "Redirect straight to WEB_ORIGIN, and look for a loop between http and https, or with www.",
  );
  need(
    !new URL(address).searchParams.has("resource") || next.searchParams.has("resource"),
    `The redirect to ${next} drops the query.`,
    "Keep the query string in the redirect; in nginx, use $request_uri.",
  );
  return get(next.href, accept, redirects - 1);
}

/** The body of a 200 answer in JSON. `fix` says what to do about any other. */
export async function jsonOf<T>(response: Response, fix: string): Promise<Partial<T>> {
  need(response.status === 200, `${response.url} answers ${response.status}.`, fix);
  const body = await response.json().catch(() => undefined);
  need(body && typeof body === "object", `${response.url} does not answer with JSON.`, fix);
  return body;
}

export type Links = { links: { rel?: string; type?: string; href?: string }[] };

export const linksOf = ({ links }: Partial<Links>): Links["links"] => (Array.isArray(links) ? links : []);

export const isActivityType = (type?: string | null): boolean =>
  /^application\/(activity\+json|ld\+json.*activitystreams)/.test(type ?? "");
