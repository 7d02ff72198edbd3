import { LRUCache } from "lru-cache";
import { isActive } from "@/lib/accounts/address";
import { env } from "@/lib/config/env";
import { Refusal } from "@/lib/config/refusal";
import { checkCursor } from "@/lib/db/paging";
import type { Viewer } from "@/lib/posts/visibility";
import { SERVER_ACTOR, serverActor } from "../keys";
import { resolveActor } from "../remote/actors";
import { errorResponse, SHARED, UNSHARED } from "../respond";
import { publicUrl, verifySignature } from "../signature";
import { servedAccount } from "./actors";
import { type Rendered, render } from "./render";
import { publicVersion } from "./version";

const rendered = new LRUCache<string, Rendered, URL>({
  maxSize: 32_000_000,
  sizeCalculation: ({ body }) => body.length,
  ignoreFetchAbort: true,
  fetchMethod: (_key, _stale, { context: url }) => render(url, undefined),
});

/** Who signed the request. Unless signatures are required, a bad one only makes its sender a visitor. */
async function signerOf(request: Request, required: boolean): Promise<Viewer> {
  if (!required && !request.headers.has("signature")) return undefined;
  const signature = await verifySignature(request);
  if (signature.result === "failed") {
    if (required) throw new Refusal(signature.reason, 401);
    return undefined;
  }
  const signer = await resolveActor(signature.owner).catch(() => undefined);
  if (signer ? !isActive(signer) : required) throw new Refusal("The signer is blocked or unknown.", 403);
  return signer;
}

function respond({ status, type, body }: Rendered, cacheControl: string): Response {
  const headers = {
    "content-type": type,
    "content-length": String(Buffer.byteLength(body)),
    "cache-control": cacheControl,
    vary: "Accept",
    "access-control-allow-origin": "*",
  };
  return new Response(body, { status, headers });
}

async function answer(request: Request): Promise<Response> {
  const url = publicUrl(request);
  if (url.pathname.includes("nodeinfo") && !url.pathname.startsWith("/@"))
    return respond(await render(url, undefined), SHARED);
  // Two servers that both require signatures must be able to fetch each other's key for them.
  const isServerActor = url.pathname === `/@${SERVER_ACTOR}`;
  const mustSign = env().REQUIRE_SIGNED_FETCHES && !isServerActor;
  const version = !mustSign && (await publicVersion(url.pathname));
  if (version)
    return respond(await rendered.forceFetch(`${url.pathname} ${version}`, { context: url }), SHARED);
  if (isServerActor) await serverActor();
  const viewer = isServerActor ? undefined : await signerOf(request, mustSign);
  // Refused here, since Fedify logs whatever a dispatcher throws as an error.
  await servedAccount(/^\/@([^/]+)/.exec(url.pathname)?.[1] ?? "");
  checkCursor(url.searchParams.get("cursor"));
  return respond(await render(url, viewer), UNSHARED);
}

/** Answers a GET for ActivityPub JSON. A public account or post is rendered once for each of its versions. */
export const serve = (request: Request): Promise<Response> => answer(request).catch(errorResponse);
