import { actorUri, isActive } from "@/lib/accounts/address";
import { type Copy, type Made, share, toCopy } from "@/lib/cache";
import { respond } from "@/lib/cache/respond";
import { hasTies } from "@/lib/cache/signer";
import { env } from "@/lib/config/env";
import { isRefusal, Refusal } from "@/lib/config/refusal";
import { checkCursor } from "@/lib/db/paging";
import type { Topic } from "@/lib/db/schema/changes";
import type { Viewer } from "@/lib/posts/visibility";
import { SERVER_ACTOR, serverActor } from "../keys";
import { resolveActor } from "../remote/actors";
import { errorResponse } from "../respond";
import { publicUrl, verifySignature } from "../signature";
import { servedAccount } from "./actors";
import { render } from "./render";

/** The documents that a visitor's copy can answer. Any other is made for its signer. */
const SHAREABLE =
  /^\/(\.well-known\/nodeinfo|nodeinfo\/2\.1|@[^/]+(\/(outbox|followers|following|featured|[\da-f-]{36}(\/.+)?))?)$/i;
const PAGED = /^\/@[^/]+\/(outbox|followers|following|[^/]+\/replies)$/;
const TOPICS: Record<string, Topic[]> = {
  followers: ["follows"],
  following: ["follows"],
  replies: ["replies"],
};

const usernameIn = (url: URL): string | undefined => /^\/@([^/]*)/.exec(url.pathname)?.[1];

/** The id of whoever signed the request. Unless signatures are required, a bad one only makes its sender a visitor. */
async function ownerOf(request: Request, required: boolean): Promise<string | undefined> {
  if (!required && !request.headers.has("signature")) return undefined;
  const signature = await verifySignature(request);
  if (signature.result === "verified") return signature.owner;
  if (required) throw new Refusal(signature.reason, 401);
  return undefined;
}

async function signerAt(owner: string | undefined, required: boolean): Promise<Viewer> {
  const signer = owner ? await resolveActor(owner).catch(() => undefined) : undefined;
  if (signer ? !isActive(signer) : required) throw new Refusal("The signer is blocked or unknown.", 403);
  return signer;
}

async function make(url: URL, viewer: Viewer): Promise<Made> {
  const username = usernameIn(url);
  if (username === SERVER_ACTOR) await serverActor();
  // Refused here, since Fedify logs whatever a dispatcher throws as an error.
  if (username !== undefined) await servedAccount(username);
  const { status, type, body } = await render(url, viewer);
  return { status, body, headers: { "content-type": type, "access-control-allow-origin": "*" } };
}

/** The visitor's copy, unless a visitor finds nothing there. */
async function visitorsCopy(url: URL): Promise<Copy | undefined> {
  const [address, last = ""] = [url.pathname + url.search, url.pathname.split("/").at(-1)];
  const topics = Object.hasOwn(TOPICS, last) ? TOPICS[last] : [];
  return share({ form: "json", address, topics }, () => make(url, undefined)).catch((error: unknown) =>
    isRefusal(error) && error.status === 404 ? undefined : Promise.reject(error),
  );
}

async function answer(request: Request): Promise<Response> {
  const url = publicUrl(request);
  const username = usernameIn(url);
  const isShareable = SHAREABLE.test(url.pathname);
  const cursor = PAGED.test(url.pathname) ? url.searchParams.get("cursor") : null;
  checkCursor(cursor);
  if (isShareable) url.search = cursor === null ? "" : `?cursor=${cursor}`;
  // Two servers that both require signatures must be able to fetch each other's key for them.
  const isOpen = username === undefined || url.pathname === `/@${SERVER_ACTOR}`;
  const mustSign = env().REQUIRE_SIGNED_FETCHES && !isOpen;
  const required = mustSign ? await signerAt(await ownerOf(request, true), true) : undefined;
  const copy = isShareable ? await visitorsCopy(url) : undefined;

  // Elsewhere, what a visitor may read is the same for every signer, so a signature is not worth checking.
  const isOutboxPage = url.pathname.endsWith("/outbox") && cursor !== null;
  const vary = isOutboxPage ? "Accept, Signature" : "Accept";
  if (copy && !required && !(isOutboxPage && request.headers.has("signature")))
    return respond(request, copy, { vary });

  const owner = required ? actorUri(required) : await ownerOf(request, false);
  const privately = { vary, isPrivate: true };
  if (copy && !(owner && (await hasTies(owner, username ?? "")))) return respond(request, copy, privately);
  const signer = required ?? (await signerAt(owner, false));
  if (isShareable && !copy && !signer) throw new Refusal("There is nothing here.", 404);
  return respond(request, toCopy(await make(url, signer)), privately);
}

/** Answers a GET for ActivityPub JSON. */
export const serve = (request: Request): Promise<Response> => answer(request).catch(errorResponse);
