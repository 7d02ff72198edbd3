import { KEY_PATTERN, mediaTypeOf } from "@/lib/media/formats";
import { storage } from "@/lib/media/storage";

const KEY = new RegExp(`^${KEY_PATTERN}$`);

export async function GET(
  request: Request,
  { params }: { params: Promise<{ key: string }> },
): Promise<Response> {
  const { key } = await params;
  const file = KEY.test(key)
    ? await storage().get(key, request.headers.get("range") ?? undefined)
    : undefined;
  if (!file || file.status === 404) return new Response("Not found", { status: 404 });
  const headers = new Headers({
    "content-type": mediaTypeOf(key),
    "accept-ranges": "bytes",
    "cache-control": file.ok ? "public, max-age=31536000, immutable" : "no-store",
    // Whatever the bytes hold, a browser must not run them.
    "content-security-policy":
      "default-src 'none'; media-src 'self'; style-src 'unsafe-inline'; sandbox allow-same-origin",
    "x-content-type-options": "nosniff",
    "access-control-allow-origin": "*",
  });
  for (const name of ["content-length", "content-range"]) {
    const value = file.headers.get(name);
    if (value) headers.set(name, value);
  }
  return new Response(file.body, { status: file.status, headers });
}
