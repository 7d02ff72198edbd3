import { type Copy, isLasting, type Made, share } from ".";
import { SHARED, UNSHARED } from "./control";
import { waitInLine } from "./line";

/** A smaller answer is not worth gzipping. */
const GZIP_FROM = 8192;

/** Given the bytes themselves, a Response would copy them for each reader. */
const streamOf = (body: Uint8Array): ReadableStream =>
  new ReadableStream({
    start(controller) {
      controller.enqueue(body);
      controller.close();
    },
  });

/** Sends a copy, or 304 to a caller who has it. With `isPrivate`, no cache on the way may keep it. */
export async function respond(
  request: Request,
  copy: Copy,
  { vary = "", isPrivate = false } = {},
): Promise<Response> {
  await waitInLine();
  const { status, body, etag } = copy;
  const shared = body.length < GZIP_FROM ? `${SHARED}, no-transform` : SHARED;
  const headers = {
    ...copy.headers,
    ...(vary && { vary }),
    ...(status === 200 && { etag }),
    "cache-control": isLasting(copy) && !isPrivate ? shared : UNSHARED,
  };
  const hasIt = status === 200 && request.headers.get("if-none-match")?.includes(etag.slice("W/".length));
  return hasIt
    ? new Response(null, { status: 304, headers })
    : new Response(streamOf(body), { status, headers });
}

/** Answers a route that has one form for everyone, signed in or not, and reads no query. */
export async function serveFile(request: Request, handler: () => Promise<Response>): Promise<Response> {
  const address = new URL(request.url).pathname.replace(/^\/%40/, "/@");
  async function make(): Promise<Made> {
    const response = await handler();
    return {
      status: response.status,
      headers: Object.fromEntries(response.headers),
      body: await response.bytes(),
    };
  }
  return respond(request, await share({ form: "file", address }, make));
}
