import { generateKeyPairSync, randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { ACTIVITY_STREAMS as STREAMS } from "@/lib/peer/json";
import { signHeaders } from "@/lib/peer/signatures";
import { freePort } from "@/scripts/support/ports";
import { ACTIVITY_JSON, type Call } from "./http";

export { PUBLIC } from "@/lib/peer/json";

const SLOW_MS = 5000;

/** The inboxes of the last four fail as their names say. */
export type Kind = "sender" | "follower" | "404" | "410" | "slow" | "unreachable";
export type Account = { id: string; name: string; inbox: string };
type Activity = { type: string; object: unknown } & Record<string, unknown>;

export type Peers = {
  /** Accounts of a kind, the same on each call. Healthy ones are spread over the hosts. */
  accounts(kind: Kind, count: number): Account[];
  /** An account whose document answers with an error. */
  missing(status: 404 | 410): Account;
  newId(account: Account): string;
  signed(account: Account, inbox: string, activity: Activity): Call;
  signedRead(account: Account, url: string): Call;
  /** When each healthy inbox first got an activity of a type. Clear it before a round. */
  arrivals: Record<"Create" | "Accept", Map<string, number>>;
};

/** Servers that do as little as they can, since they share the machine with the target. */
export async function startPeers(hosts: number): Promise<Peers> {
  const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  const publicKeyPem = publicKey.export({ type: "spki", format: "pem" });
  const arrivals: Peers["arrivals"] = { Create: new Map(), Accept: new Map() };
  const closed = `http://127.0.0.1:${await freePort(0, "127.0.0.1")}`;

  const accountAt = (origin: string, name: string): Account => ({
    id: `${origin}/users/${name}`,
    name,
    inbox: `${name.startsWith("unreachable") ? closed : origin}/users/${name}/inbox`,
  });

  function describe(url: URL, name: string): object {
    const { id, inbox } = accountAt(url.origin, name);
    if (url.pathname === "/.well-known/webfinger") {
      return { subject: `acct:${name}@${url.host}`, links: [{ rel: "self", type: ACTIVITY_JSON, href: id }] };
    }
    const actor = { id, type: "Person", preferredUsername: name, inbox };
    const key = { id: `${id}#main-key`, owner: id, publicKeyPem };
    return { "@context": [STREAMS, "https://w3id.org/security/v1"], ...actor, publicKey: key };
  }

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<unknown> {
    const url = new URL(`http://${request.headers.host}${request.url}`);
    const name = /(?:\/users\/|acct:)(\w+)/.exec(url.searchParams.get("resource") ?? url.pathname)?.[1] ?? "";
    const [kind, number] = name.split("_");
    if (request.method !== "POST") {
      if (!name || kind === "missing") return response.writeHead(Number(number ?? 404)).end();
      return response
        .writeHead(200, { "content-type": ACTIVITY_JSON })
        .end(JSON.stringify(describe(url, name)));
    }
    const body = await text(request);
    if (kind === "slow") return setTimeout(() => response.writeHead(202).end(), SLOW_MS);
    if (kind === "404" || kind === "410") return response.writeHead(Number(kind)).end();
    for (const [type, times] of Object.entries(arrivals)) {
      if (body.includes(`"${type}"`) && !times.has(name)) times.set(name, performance.now());
    }
    return response.writeHead(202).end();
  }

  async function listen(): Promise<string> {
    const server = createServer({ keepAliveTimeout: 60_000 }, (request, response) =>
      answer(request, response).catch(() => response.destroy()),
    );
    await once(server.listen(0, "127.0.0.1").unref(), "listening");
    return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  }

  const healthy = await Promise.all(Array.from({ length: hosts }, listen));
  // Apart, so that a target that pauses a failing host does not pause a healthy one.
  const [failing, slow] = [await listen(), await listen()];
  const originOf = (kind: Kind, index: number): string =>
    kind === "sender" || kind === "follower"
      ? String(healthy[index % hosts])
      : kind === "slow"
        ? slow
        : failing;
  const newId = ({ id }: Account): string => new URL(`/objects/${randomUUID()}`, id).href;

  function withSignature({ id }: Account, call: Call): Call {
    const message = { ...call, method: call.body ? "POST" : "GET", headers: call.headers ?? {} };
    return { ...call, headers: signHeaders(message, { id: `${id}#main-key`, privateKey }) };
  }

  function signed(account: Account, url: string, activity: Activity): Call {
    const body = JSON.stringify({ "@context": STREAMS, id: newId(account), actor: account.id, ...activity });
    return withSignature(account, { url, body, headers: { "content-type": ACTIVITY_JSON } });
  }

  return {
    accounts: (kind, length) =>
      Array.from({ length }, (_, i) => accountAt(originOf(kind, i), `${kind}_${i}`)),
    missing: (status) => accountAt(failing, `missing_${status}`),
    newId,
    signed,
    signedRead: (account, url) => withSignature(account, { url, headers: { accept: ACTIVITY_JSON } }),
    arrivals,
  };
}
