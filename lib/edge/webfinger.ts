import { handleHost, origin } from "@/lib/config/env";
import { Refusal } from "@/lib/config/refusal";

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw new Refusal("The resource has a broken percent escape.", 400);
  }
}

/** The local username that a WebFinger query (RFC 7033) asks about, in lower case. */
export function parseWebFinger(query: URL): string {
  const [resource, ...others] = query.searchParams.getAll("resource").map((value) => value.trim());
  if (!resource || others.length > 0) throw new Refusal("Give exactly one resource parameter.", 400);
  // Some clients leave out "acct:", or keep the handle's leading @.
  const account = /^(?:acct:)?@?([^@/:\s]+)@([^@/\s?#]+)$/i.exec(resource);
  const url = URL.parse(account ? `${new URL(origin()).protocol}//${account[2]}/@${account[1]}` : resource);
  if (!url || url.protocol === "acct:")
    throw new Refusal("The resource must be a URI, such as acct:name@host.", 400);
  const username = /^\/@([\w.]+)\/?$/.exec(decode(url.pathname))?.[1];
  const isOurs = url.host === handleHost() || url.host === new URL(origin()).host;
  if (!username || !isOurs) throw new Refusal("There is no such account.", 404);
  return username.toLowerCase();
}

/** Tells older software where WebFinger is (RFC 6415). */
export const hostMeta = (): Response =>
  new Response(
    `<?xml version="1.0" encoding="UTF-8"?>
<XRD xmlns="http://docs.oasis-open.org/ns/xri/xrd-1.0">
  <Link rel="lrdd" type="application/jrd+json" template="${origin()}/.well-known/webfinger?resource={uri}"/>
</XRD>
`,
    { headers: { "content-type": "application/xrd+xml; charset=utf-8", "access-control-allow-origin": "*" } },
  );
