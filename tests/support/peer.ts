// The test peer: a small ActivityPub server on loopback that shares no code with Fedify and is as strict as
// Mastodon and Lemmy. A delivery that breaks a rule is refused, and makes the next `waitFor` or `stop` throw.
import type { IncomingMessage } from "node:http";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { newKeyPair } from "@/lib/peer/account";
import { Unavailable } from "@/lib/peer/client";
import { demand } from "@/lib/peer/json";
import { demandOwnIds, verifyDelivery } from "@/lib/peer/mastodon";
import { activityResponse, listen } from "@/lib/peer/server";
import type { Message, Standard } from "@/lib/peer/signatures";
import { PeerActor } from "./peer-actor";
import { demandForwardable, demandPlainSpelling, isSignedInside } from "./peer-checks";
import { type Json, loopbackClient } from "./peer-client";

export { PUBLIC } from "@/lib/peer/json";
export type { Json, PeerActor };

type Options = {
  /** Refuse unsigned GETs, as GoToSocial and Mastodon's secure mode do. */
  requireSignedFetches?: boolean;
  /** Another loopback address, such as 127.0.0.2. */
  hostname?: string;
  port?: number;
  /** Public host names, and the loopback origin that answers for each. */
  hosts?: Record<string, string>;
  /** One key pair for the actors of all such peers, which makes hundreds of them cheap. */
  oneKey?: boolean;
  /** Skip the checks in `peer-checks.ts`, for what an earlier release left in the queue. */
  anySpelling?: boolean;
};
type Handler = (request: Message) => Json | Response | Promise<Json | Response>;
/** Without a `status`, the delivery is taken after the delay. `inbox` limits the answer to one inbox. */
type Answer = {
  status?: number;
  headers?: Record<string, string>;
  delayMs?: number;
  times?: number;
  inbox?: string;
};
type Delivery = {
  activity: Json;
  inbox: string;
  standard: Standard;
  headers: Record<string, string>;
  body: string;
};

let commonKeyPair: ReturnType<typeof newKeyPair> | undefined;

/** Bodies that have passed: a fan-out brings the same one hundreds of times. */
const wellSpelled = new Set<string>();

const status = (code: number, body: string | null = null) => new Response(body, { status: code });
const pathOf = (url: string) => url.replace(/^https?:\/\/[^/]+/, "").split("#")[0] || "/";

export class Peer {
  readonly host: string;
  /** The shared inbox. */
  readonly inbox: string;
  /** Every request, verified or not, with the time it came. */
  readonly requests: (Message & { path: string; at: number })[] = [];
  /** Deliveries that passed every check. */
  readonly deliveries: Delivery[] = [];
  /** Rules that were broken. A test that expects one takes it out. */
  readonly violations: string[] = [];
  readonly client;
  readonly sharedKeyPair;
  readonly #actors = new Map<string, PeerActor>();
  readonly #routes = new Map<string, Handler>();
  readonly #serverActor: PeerActor;
  #answers: Answer[] = [];

  constructor(
    readonly origin: string,
    readonly options: Options,
    readonly close: () => Promise<unknown>,
  ) {
    this.host = new URL(origin).host;
    this.inbox = `${origin}/inbox`;
    if (options.oneKey) commonKeyPair ??= newKeyPair();
    this.sharedKeyPair = options.oneKey ? commonKeyPair : undefined;
    this.#serverActor = this.actor("server.actor", { id: `${origin}/actor`, type: "Application" });
    this.client = loopbackClient(options.hosts ?? {}, () => this.#serverActor.key);
  }

  /** The activities in `deliveries`. */
  get received(): Json[] {
    return this.deliveries.map(({ activity }) => activity);
  }

  /** The account of that name, made on first use. `overrides` replace fields of its document. */
  actor(name: string, overrides?: Json): PeerActor {
    const known = this.#actors.get(name.toLowerCase());
    if (known && !overrides) return known;
    const actor = new PeerActor(this, name, overrides);
    this.#actors.set(name.toLowerCase(), actor);
    this.serve(actor.id, () => actor.json);
    return actor;
  }

  /** Answers GETs of a path or URL with a document, or with what a handler returns. Returns the URL. */
  serve(path: string, content: Json | Handler): string {
    this.#routes.set(pathOf(path), typeof content === "function" ? content : () => content);
    return `${this.origin}${pathOf(path)}`;
  }

  /** Scripts the next answers of the inboxes, in place of any earlier script. */
  answer(...answers: Answer[]) {
    this.#answers = answers.map((answer) => ({ times: 1, ...answer }));
  }

  /** The first verified activity, past or to come, of a type or that passes a test. */
  async waitFor(wanted: string | ((activity: Json) => unknown), timeoutMs = 60_000): Promise<Json> {
    const matches = typeof wanted === "string" ? (activity: Json) => activity.type === wanted : wanted;
    for (const end = Date.now() + timeoutMs; Date.now() < end; await sleep(20)) {
      this.#throwViolations();
      const found = this.received.find(matches);
      if (found) return found;
    }
    throw new Error(
      `The peer waited in vain for ${wanted}. It got: ${this.received.map(({ type }) => type)}`,
    );
  }

  async stop() {
    await this.close();
    this.#throwViolations();
  }

  #throwViolations() {
    const broken = this.violations.splice(0);
    demand(broken.length === 0, `The peer refused what it was sent:\n${broken.join("\n")}`);
  }

  async handle(incoming: IncomingMessage): Promise<Response> {
    const { method = "GET", url: path = "/" } = incoming;
    const headers = incoming.headers as Record<string, string>;
    const request = { method, url: `${this.origin}${path}`, headers, body: await text(incoming) };
    this.requests.push({ ...request, path, at: Date.now() });
    try {
      return await (method === "POST" ? this.#receive(request) : this.#read(request));
    } catch (error) {
      if (error instanceof Unavailable) return status(503, error.message);
      this.violations.push(`${method} ${path}: ${(error as Error).message}`);
      return status(401, (error as Error).message);
    }
  }

  async #read(request: Message): Promise<Response> {
    const { pathname, search, searchParams } = new URL(request.url);
    const route = this.#routes.get(pathname + search) ?? this.#routes.get(pathname);
    if (!route) return pathname === "/.well-known/webfinger" ? this.#webfinger(searchParams) : status(404);
    const content = await route(request);
    if (content instanceof Response) return content;
    if (this.options.requireSignedFetches && request.url !== this.#serverActor.id) {
      if (!request.headers.signature) return status(401, "Sign your fetches.");
      await this.client.signerOf(request);
    }
    return activityResponse(content);
  }

  #webfinger(query: URLSearchParams): Response {
    const resource = query.get("resource")?.toLowerCase();
    const actor = [...this.#actors.values()].find(({ handle, id }) =>
      [`acct:${handle}`, id].some((name) => name.toLowerCase() === resource),
    );
    return actor?.fingered ?? status(404);
  }

  async #receive(request: Message): Promise<Response> {
    const { url, headers, body = "" } = request;
    const answer = this.#answers.find(({ times = 0, inbox = url }) => times > 0 && inbox === url);
    if (answer?.times) {
      answer.times--;
      await sleep(answer.delayMs ?? 0, undefined, { ref: false });
      if (answer.status) return new Response(null, answer);
    }
    const isInboxOf = ({ inbox, overrides }: PeerActor) =>
      [inbox, overrides.endpoints?.sharedInbox].includes(url);
    if (url !== this.inbox && ![...this.#actors.values()].some(isInboxOf)) return status(404);

    const verified = await verifyDelivery(request, this.client);
    if (!verified) return status(202);
    const { activity, signer, standard }: Json = verified;
    const { type, actor } = activity;
    const inside = activity.signature && (await this.client.keyOf(activity.signature.creator));
    const isForwarded =
      actor !== signer && inside?.owner === actor && (await isSignedInside(activity, inside.pem));
    demand(
      actor === signer || isForwarded,
      `${signer} signed an activity whose actor is ${JSON.stringify(actor)}`,
    );
    demandOwnIds(activity);
    if (!isForwarded && !this.options.anySpelling && !wellSpelled.has(body)) {
      demandPlainSpelling(activity);
      if (["Create", "Update", "Delete"].includes(type)) await demandForwardable(activity, inside?.pem);
      wellSpelled.add(body);
    }
    this.deliveries.push({ activity, inbox: url, standard, headers, body });
    return status(202);
  }
}

export async function startPeer(options: Options = {}): Promise<Peer> {
  const { origin, close } = await listen((incoming) => peer.handle(incoming), options.port, options.hostname);
  const peer: Peer = new Peer(origin, options, close);
  return peer;
}
