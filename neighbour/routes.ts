import { readFile } from "node:fs/promises";
import type { IncomingMessage } from "node:http";
import { text } from "node:stream/consumers";
import { CONTEXT } from "@/lib/peer/account";
import { type Doc, MAX_BYTES } from "@/lib/peer/json";
import { visibilityOf } from "@/lib/peer/mastodon";
import { activityResponse } from "@/lib/peer/server";
import type { Message } from "@/lib/peer/signatures";
import { ACTIONS } from "./actions";
import { receive } from "./inbox";
import type { Neighbour } from "./neighbour";
import { pageResponse } from "./page/page";

const FILES = new Map([
  ["/style.css", { type: "text/css", url: new URL("./page/style.css", import.meta.url) }],
  ["/live.js", { type: "text/javascript", url: new URL("./page/live.js", import.meta.url) }],
]);

const plain = (status: number, words: string): Response => new Response(words, { status });
const seeOther = (location: string): Response => new Response(null, { status: 303, headers: { location } });

/** What the site may fetch: the account, its two collections and its posts. */
async function documentAt({ me, state }: Neighbour, request: Message): Promise<Doc | undefined> {
  const { url: id } = request;
  const isOpen = (post: Doc): boolean => /public|unlisted/.test(visibilityOf(post, me.followers));
  const collection = (orderedItems: unknown[]): Doc => ({
    id,
    type: "OrderedCollection",
    totalItems: orderedItems.length,
    orderedItems,
  });
  const own = state.posts.filter(({ author }) => author === me.id).map(({ object }) => object);
  if (id === me.id) return me.json;
  if (id === me.followers)
    return collection(state.people.filter((one) => one.followsUs).map((one) => one.id));
  if (id === me.overrides.outbox)
    return collection(
      own.filter(isOpen).map((post) => me.activity("Create", post, { id: `${post.id}/activity` })),
    );
  const post = own.find((post) => post.id === id);
  return post && (isOpen(post) || (await me.peer.client.signerOf(request).catch(() => false)))
    ? post
    : undefined;
}

async function get(neighbour: Neighbour, request: Message): Promise<Response> {
  const { me, state, version } = neighbour;
  const { pathname, searchParams: query } = new URL(request.url);
  const file = FILES.get(pathname);
  if (file) return new Response(await readFile(file.url), { headers: { "content-type": file.type } });
  if (pathname === "/" && query.get("since") === String(version)) return new Response(null, { status: 204 });
  if (pathname === "/") return pageResponse(neighbour, query);
  // The site's Follow form sends a visitor here.
  if (pathname === "/interact")
    return seeOther(`/?${new URLSearchParams({ address: query.get("uri") ?? "" })}#find`);
  if (pathname === "/.well-known/webfinger") {
    const isMe = [`acct:${me.handle}`, me.id].includes(query.get("resource")?.toLowerCase() ?? "");
    return isMe ? me.fingered : plain(404, `The only account here is ${me.handle}.`);
  }
  if (request.headers.accept?.startsWith("text/html")) return seeOther("/");
  const document = await documentAt(neighbour, request);
  if (document) return activityResponse({ "@context": CONTEXT, ...document });
  // Not 404, which would make the site delete its copy of a post that is merely too old to be kept here.
  if (state.deleted.includes(request.url)) return plain(410, "That was deleted.");
  return pathname.startsWith("/notes/")
    ? plain(403, "That post is not on offer.")
    : plain(404, "Nothing is here.");
}

async function post(neighbour: Neighbour, request: Message): Promise<Response> {
  const { url, headers, body } = request;
  // A browser names the page behind every POST, and a server names none.
  if (url === neighbour.me.inbox || url === neighbour.me.peer.inbox)
    return headers.origin ? plain(403, "The inbox is for servers.") : receive(neighbour, request);
  if (headers.origin !== neighbour.origin)
    return plain(403, "Only the neighbour's own page may send its forms.");
  const action = ACTIONS.get(new URL(url).pathname);
  if (!action) return plain(404, "Nothing is here.");
  const form = new URLSearchParams(body);
  const outcome = await action(neighbour, form).catch((error: Error) => error);
  neighbour.save();
  if (outcome instanceof Error)
    return pageResponse(neighbour, form, { text: outcome.message, isError: true });
  return typeof outcome === "string"
    ? pageResponse(neighbour, new URLSearchParams(), { text: outcome })
    : seeOther("/");
}

export async function route(neighbour: Neighbour, incoming: IncomingMessage): Promise<Response> {
  const { method = "GET", url: path = "/" } = incoming;
  const headers = incoming.headers as Record<string, string>;
  // Another site can point a name of its own at loopback, and would then be allowed to read the page.
  if (headers.host !== neighbour.me.peer.host) return plain(421, `The neighbour is at ${neighbour.origin}.`);
  const request = { method, url: neighbour.origin + path, headers };
  if (method !== "POST") return get(neighbour, request);
  if (!(Number(headers["content-length"]) <= MAX_BYTES))
    return plain(413, "Send at most 1 MB, with its length.");
  return post(neighbour, { ...request, body: await text(incoming) });
}
