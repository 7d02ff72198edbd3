import { Agent } from "undici";
import { Refusal } from "@/lib/config/refusal";

export const UNSAFE_FLAG = "unsafe-allow-remote-target";
export const ACTIVITY_JSON = "application/activity+json";

export type Call = { url: string; headers?: Record<string, string>; body?: string };
export type Reply = { status: number; body: Buffer; serverTiming: string };
export type Http = { send(call: Call): Promise<Reply>; json<T>(call: Call): Promise<T> };

/** A load test of someone else's server is an attack on it. */
export function guardAddress(url: string, unsafe: boolean): void {
  const { hostname } = new URL(url);
  if (unsafe || /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname)) return;
  throw new Refusal(`${hostname} is not on loopback. If that server is yours, add --${UNSAFE_FLAG}.`);
}

/** Guards every call, since a target's documents can name other hosts. It follows no redirect. */
export function createHttp(unsafe: boolean): Http {
  const agent = new Agent({ headersTimeout: 60_000, bodyTimeout: 60_000 });

  async function send({ url, headers, body }: Call): Promise<Reply> {
    guardAddress(url, unsafe);
    const { origin, pathname, search } = new URL(url);
    const method = body === undefined ? "GET" : "POST";
    const response = await agent.request({ origin, path: pathname + search, method, headers, body });
    return {
      status: response.statusCode,
      body: Buffer.from(await response.body.arrayBuffer()),
      serverTiming: String(response.headers["server-timing"] ?? ""),
    };
  }

  async function json<T>(call: Call): Promise<T> {
    const { status, body } = await send(call).catch((error: NodeJS.ErrnoException) => {
      throw error.code ? new Refusal(`Cannot reach ${call.url}: ${error.code}.`) : error;
    });
    if (status === 200 && /^\s*[{[]/.test(body.toString())) return JSON.parse(body.toString()) as T;
    throw new Refusal(`${call.url} answered ${status}, where 200 and JSON were expected.`);
  }

  return { send, json };
}
