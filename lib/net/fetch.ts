import { lookup } from "node:dns";
import { isIP, type LookupFunction } from "node:net";
import ipaddr from "ipaddr.js";
import { Agent, type Dispatcher, request } from "undici";
import { env, origin } from "@/lib/config/env";
import { isNeighbour } from "@/lib/config/neighbour";
import { Refusal } from "@/lib/config/refusal";
import { singleton } from "@/lib/config/singleton";
import { limits, site } from "@/lib/config/site";
import { ACCEPT_ENCODING, readDecoded } from "./encodings";

export type GuardedInit = Pick<RequestInit, "method" | "headers" | "redirect"> & {
  body?: string;
  /** Counts decoded bytes. */
  maxBytes?: number;
  /** Past `maxBytes`, return the start of the body instead of refusing it. */
  truncate?: boolean;
};

export const MAX_REDIRECTS = 3;

export const isPublicAddress = (address: string): boolean => ipaddr.process(address).range() === "unicast";

const refuseAddress = (host: string): Refusal => new Refusal(`${host} is a private address.`);
const allowed = (address: string): boolean => env().ALLOW_PRIVATE_ADDRESSES || isPublicAddress(address);

// The check sits in the socket's own look-up, so a name cannot change its answer after passing.
const guardedLookup: LookupFunction = (hostname, options, callback) =>
  lookup(hostname, { ...options, all: true }, (error, found) => {
    if (error) return callback(error, []);
    callback(found.every(({ address }) => allowed(address)) ? null : refuseAddress(hostname), found);
  });

const dispatcher = singleton(
  "agent",
  () => new Agent({ connect: { lookup: guardedLookup, autoSelectFamily: true } }),
);

function checkUrl(url: URL): void {
  if (!/^https?:$/.test(url.protocol)) throw new Refusal(`${url.protocol} is not a web address.`);
  const host = url.hostname.replace(/^\[|\]$/g, "");
  if (isIP(host) && !allowed(host) && !isNeighbour(url)) throw refuseAddress(host);
}

async function toResponse(answer: Dispatcher.ResponseData, url: URL, init: GuardedInit): Promise<Response> {
  const maxBytes = init.maxBytes ?? limits.fetchBytes;
  const { "content-encoding": encoding, ...headers } = answer.headers;
  const { body, isWhole } = await readDecoded(answer.body, String(encoding ?? ""), maxBytes);
  if (!isWhole && !init.truncate) throw new Refusal(`${url.host} sent more than ${maxBytes} bytes.`);
  if (encoding) headers["content-length"] = String(body.length);
  const status = answer.statusCode > 599 ? 502 : answer.statusCode;
  const empty = body.length === 0 || [204, 205, 304].includes(status);
  const response = new Response(empty ? null : body, {
    status,
    headers: Object.entries(headers).map(([name, value]): [string, string] => [name, String(value)]),
  });
  return Object.defineProperty(response, "url", { value: url.href });
}

/** Where a redirect leads, if the response is one. */
export function redirectTarget(response: Response): URL | null {
  const location = response.status >= 300 && response.status < 400 && response.headers.get("location");
  return location ? URL.parse(location, response.url) : null;
}

/**
 * The one way to fetch an address that a user or a peer chose: public addresses only, within a time and
 * a size limit. It also bypasses Next's patched `fetch`, which drops the Content-Length that peers need.
 */
export async function guardedFetch(address: string | URL, init: GuardedInit = {}): Promise<Response> {
  const signal = AbortSignal.timeout(limits.fetchSeconds * 1000);
  const headers = {
    "user-agent": `${site.software}/${site.version} (+${origin()})`,
    "accept-encoding": ACCEPT_ENCODING,
    ...Object.fromEntries(new Headers(init.headers)),
  };
  let url = new URL(address);
  for (let hop = 0; hop <= MAX_REDIRECTS; hop++) {
    checkUrl(url);
    const answer = await request(url, {
      method: init.method ?? "GET",
      headers,
      body: init.body,
      signal,
      dispatcher,
    });
    const response = await toResponse(answer, url, init);
    const next = init.redirect !== "manual" && redirectTarget(response);
    if (!next) return response;
    url = next;
  }
  throw new Refusal(`${url.host} redirects more than ${MAX_REDIRECTS} times.`);
}
