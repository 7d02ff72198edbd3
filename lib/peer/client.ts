// How a peer reads from other servers, with the checks that Mastodon makes.
import {
  ACTIVITY_STREAMS,
  type Doc,
  demand,
  docOf,
  docsOf,
  hostOf,
  isActivityType,
  listOf,
  MAX_BYTES,
  textOf,
} from "./json";
import { type Key, type Message, readSignature, type Standard, signHeaders } from "./signatures";

/** Long, since a development server compiles a route when it is first asked for. */
const TIMEOUT_MS = 120_000;

/** A failure that may pass, so it breaks no rule. */
export class Unavailable extends Error {}

type PublicKey = { owner: string; pem: string };
export type Client = ReturnType<typeof createClient>;

/** `route` gives the origin that answers for a URL, and throws for one that must not be called. */
export function createClient(route: (url: URL) => string, serverKey: () => Key) {
  const keys = new Map<string, PublicKey>();

  async function request({ url, ...init }: Message): Promise<Response> {
    const { pathname, search } = new URL(url);
    const target = `${route(new URL(url))}${pathname}${search}`;
    return fetch(target, { ...init, redirect: "manual", signal: AbortSignal.timeout(TIMEOUT_MS) }).catch(
      (cause) => {
        throw new Unavailable(`${url} cannot be reached`, { cause });
      },
    );
  }

  function get(url: string, key: Key): Promise<Response> {
    const headers = { accept: "application/activity+json, application/ld+json" };
    const message = { method: "GET", url: url.replace(/#.*/, ""), headers };
    return request({ ...message, headers: signHeaders(message, key) });
  }

  function demandOk(response: Response, url: string): void {
    if (response.status >= 500) throw new Unavailable(`${url} answered ${response.status}`);
    demand(response.status === 200, `${url} answered ${response.status}`);
  }

  async function document(url: string, key: Key): Promise<Doc> {
    const response = await get(url, key);
    demandOk(response, url);
    const type = response.headers.get("content-type") ?? "";
    demand(isActivityType(type), `${url} is served as "${type}"`);
    const text = await response.text();
    demand(Buffer.byteLength(text) <= MAX_BYTES, `${url} is over 1 MB`);
    const json = docOf(JSON.parse(text));
    demand(listOf(json["@context"]).includes(ACTIVITY_STREAMS), `${url} lacks the ActivityStreams context`);
    demand(json.id === url.split("#")[0], `${url} has the id ${json.id}`);
    return json;
  }

  async function webfinger(handle: string): Promise<{ subject: string; href: string }> {
    const url = `http://${handle.split("@")[1]}/.well-known/webfinger?resource=acct:${handle}`;
    const response = await request({ method: "GET", url, headers: { accept: "application/jrd+json" } });
    demandOk(response, url);
    const { subject, links } = docOf(await response.json());
    const self = docsOf(links).find((link) => link.rel === "self" && isActivityType(textOf(link.type)));
    demand(textOf(subject)?.startsWith("acct:") && self, `${url} needs an acct: subject and a self link`);
    return { subject: String(subject).slice("acct:".length), href: String(self.href) };
  }

  /** An actor counts only if WebFinger leads back to it, from its own host and from its handle's. */
  async function actor(id: string, key: Key): Promise<Doc> {
    const json = await document(id, key);
    for (const field of ["inbox", "preferredUsername", "publicKey"])
      demand(json[field], `${id} lacks ${field}`);
    const handle = `${json.preferredUsername}@${hostOf(json)}`;
    const first = await webfinger(handle);
    const second = first.subject === handle ? first : await webfinger(first.subject);
    demand(first.href === json.id && second.href === json.id, `WebFinger does not lead back to ${json.id}`);
    demand(second.subject === first.subject, `the two hosts of ${handle} give different subjects`);
    for (const { id: keyId, owner, publicKeyPem } of docsOf(json.publicKey)) {
      demand(owner === json.id, `${keyId} is not owned by ${json.id}`);
      keys.set(String(keyId), { owner: String(owner), pem: String(publicKeyPem) });
    }
    return json;
  }

  async function resolve(handleOrUrl: string, key: Key): Promise<Doc> {
    if (/^https?:/.test(handleOrUrl)) return actor(handleOrUrl, key);
    return actor((await webfinger(handleOrUrl.replace(/^(acct:|@)/, ""))).href, key);
  }

  /** Who signed a request. A known key that fails is fetched once more, since it may have changed. */
  async function signerOf(message: Message): Promise<{ signer: string; standard: Standard }> {
    const { keyId, madeWith, standard } = readSignature(message);
    const known = keys.get(keyId);
    if (!known || !madeWith(known.pem)) await actor(keyId, serverKey());
    const key = keys.get(keyId);
    demand(key && madeWith(key.pem), `the signature was not made with ${keyId}`);
    return { signer: key.owner, standard };
  }

  async function keyOf(keyId: string): Promise<PublicKey | undefined> {
    if (!keys.has(keyId)) await actor(keyId, serverKey());
    return keys.get(keyId);
  }

  return {
    request,
    get,
    document,
    resolve,
    signerOf,
    keyOf,
    knows: (id: unknown): boolean => [...keys.values()].some((key) => key.owner === id),
  };
}
