import { env, origin } from "@/lib/config/env";
import { SHARED_RENDER } from "@/lib/logging/requests";

/** The pages that are the same for all visitors, each with the query parameters that it reads. */
const PAGES: [path: RegExp, parameters: string[]][] = [
  [/^\/$/, ["before", "people"]],
  [/^\/[@!][^/]+(\/(articles|media|followers|following))?$/, ["before"]],
  [/^\/[@!][^/]+\/[\da-f-]{36}$/, ["after"]],
  [/^\/tags\/[^/]+$/, ["before"]],
  [/^\/sitemap\.xml$/, []],
];

/** The address of such a page, without the parameters that it ignores. */
export function sharedAddress({ pathname, searchParams }: URL): string | undefined {
  const path = pathname.replace(/^\/%40/, "/@");
  const [, parameters] = PAGES.find(([pattern]) => pattern.test(path)) ?? [];
  if (!parameters) return undefined;
  const query = new URLSearchParams(
    parameters.map((name) => [name, searchParams.get(name) ?? ""]).filter(([, value]) => value),
  );
  return query.size > 0 ? `${path}?${query}` : path;
}

/** Whether a request may be answered with a visitor's copy of a page. */
export function takesSharedPage({ method, headers }: Request): boolean {
  if (process.env.NODE_ENV === "development" || (method !== "GET" && method !== "HEAD")) return false;
  // On Vercel the copy is fetched from the public origin, which a preview or an older deployment is not.
  if (env().VERCEL && (env().VERCEL_ENV === "preview" || headers.get("host") !== new URL(origin()).host))
    return false;
  return (
    !headers.has(SHARED_RENDER) && !headers.has("rsc") && !headers.get("cookie")?.includes("session_token")
  );
}
