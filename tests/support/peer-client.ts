// How the test peer reads from other servers, with the checks that Mastodon makes.
import { demand, type Key, type Message, readSignature, signHeaders } from "./peer-signatures";

// biome-ignore lint/suspicious/noExplicitAny: tests reach freely into documents
export type Json = any;

export const ACTIVITY_STREAMS = "https://www.w3.org/ns/activitystreams";
export const PUBLIC = `${ACTIVITY_STREAMS}#Public`;
export const MAX_BYTES = 1024 * 1024;

/** A failure that may pass, so it breaks no rule. */
export class Unavailable extends Error {}

export const listOf = (value: Json): Json[] => (value == null ? [] : [value].flat());
export const idOf = (value: Json): string => value?.id ?? value;
export const hostOf = (value: Json): string => new URL(idOf(value)).host;

export const isActivityType = (type = "") =>
  /^application\/activity\+json\b/.test(type) ||
  (/^application\/ld\+json\b/.test(type) && type.includes(ACTIVITY_STREAMS));

/** `hosts` maps a public host name to the loopback origin that stands in for it. */
export function createClient(hosts: Record<string, string>, serverKey: () => Key) {
  const keys = new Map<string, { owner: string; pem: string }>();

  async function request({ url, ...init }: Message): Promise<Response> {
    const { host, origin, pathname, search } = new URL(url);
    const target = new URL(`${hosts[host] ?? origin}${pathname}${search}`);
    demand(/^(localhost|127(\.\d+){3}|\[::1\])$/.test(target.hostname), `${host} is not on loopback`);
    return fetch(target, { ...init, redirect: "manual" }).catch((cause) => {
      throw new Unavailable(`${url} cannot be reached`, { cause });
    });
  }

  function get(url: string, key: Key): Promise<Response> {
    const headers = { accept: "application/activity+json, application/ld+json" };
    const message = { method: "GET", url: url.split("#")[0], headers };
    return request({ ...message, headers: signHeaders(message, key) });
  }

  function demandOk(response: Response, url: string) {
    if (response.status >= 500) throw new Unavailable(`${url} answered ${response.status}`);
    demand(response.status === 200, `${url} answered ${response.status}`);
  }

  async function document(url: string, key: Key): Promise<Json> {
    const response = await get(url, key);
    demandOk(response, url);
    const type = response.headers.get("content-type") ?? "";
    demand(isActivityType(type), `${url} is served as "${type}"`);
    const text = await response.text();
    demand(Buffer.byteLength(text) <= MAX_BYTES, `${url} is over 1 MB`);
    const json = JSON.parse(text);
    demand(listOf(json["@context"]).includes(ACTIVITY_STREAMS), `${url} lacks the ActivityStreams context`);
    demand(json.id === url.split("#")[0], `${url} has the id ${json.id}`);
    return json;
  }

  async function webfinger(handle: string): Promise<{ subject: string; href: string }> {
    const url = `http://${handle.split("@")[1]}/.well-known/webfinger?resource=acct:${handle}`;
    const response = await request({ method: "GET", url, headers: { accept: "application/jrd+json" } });
    demandOk(response, url);
    const { subject, links }: Json = await response.json();
    const self = listOf(links).find((link) => link.rel === "self" && isActivityType(link.type));
    demand(subject?.startsWith("acct:") && self, `${url} needs an acct: subject and a self link`);
    return { subject: subject.slice("acct:".length), href: self.href };
  }

  /** An actor counts only if WebFinger leads back to it, from its own host and from its handle's. */
  async function actor(id: string, key: Key): Promise<Json> {
    const json = await document(id, key);
    for (const field of ["inbox", "preferredUsername", "publicKey"])
      demand(json[field], `${id} lacks ${field}`);
    const handle = `${json.preferredUsername}@${hostOf(json)}`;
    const first = await webfinger(handle);
    const second = first.subject === handle ? first : await webfinger(first.subject);
    demand(first.href === json.id && second.href === json.id, `WebFinger does not lead back to ${json.id}`);
    demand(second.subject === first.subject, `the two hosts of ${handle} give different subjects`);
    for (const { id: keyId, owner, publicKeyPem } of listOf(json.publicKey)) {
      demand(owner === json.id, `${keyId} is not owned by ${json.id}`);
      keys.set(keyId, { owner, pem: publicKeyPem });
    }
    return json;
  }

  async function resolve(handleOrUrl: string, key: Key): Promise<Json> {
    if (/^https?:/.test(handleOrUrl)) return actor(handleOrUrl, key);
    return actor((await webfinger(handleOrUrl.replace(/^(acct:|@)/, ""))).href, key);
  }

  /** Who signed a request. A known key that fails is fetched once more, since it may have changed. */
  async function signerOf(message: Message) {
    const { keyId, madeWith, standard } = readSignature(message);
    const known = keys.get(keyId);
    if (!known || !madeWith(known.pem)) await actor(keyId, serverKey());
    const key = keys.get(keyId);
    demand(key && madeWith(key.pem), `the signature was not made with ${keyId}`);
    return { signer: key.owner, standard };
  }

  async function keyOf(keyId: string) {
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
    knows: (id: string) => [...keys.values()].some((key) => key.owner === id),
  };
}
