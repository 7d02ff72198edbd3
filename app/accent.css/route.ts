import { accentStyles, HEX_COLOUR } from "@/lib/site/colours";

/** A file, since the security policy need not allow inline styles. The address says all, so it needs no database. */
export function GET(request: Request): Response {
  const colour = `#${new URL(request.url).searchParams.get("colour")}`;
  if (!HEX_COLOUR.test(colour))
    return new Response("colour must be six hexadecimal digits.", { status: 400 });
  return new Response(accentStyles(colour), {
    headers: { "content-type": "text/css", "cache-control": "public, max-age=604800, s-maxage=604800" },
  });
}
