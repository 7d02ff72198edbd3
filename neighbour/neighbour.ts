import { createPrivateKey, createPublicKey } from "node:crypto";
import { env, handleHost, origin } from "@/lib/config/env";
import { Refusal } from "@/lib/config/refusal";
import { newTrace, traceparent } from "@/lib/logging/ids";
import { Account, type SendOptions } from "@/lib/peer/account";
import { createClient } from "@/lib/peer/client";
import { type Doc, docOf, idOf, textOf } from "@/lib/peer/json";
import { type Exchange, type Person, type Post, type State, saveState } from "./state";

/** Where the site listens, which is not its origin when that is a tunnel. */
export function siteAddress(): string {
  const { PORT, LISTEN_HOST: host = "::" } = env();
  if (host === "::" || host === "0.0.0.0") return `http://localhost:${PORT}`;
  return `http://${host.includes(":") ? `[${host}]` : host}:${PORT}`;
}

function toSite({ host }: URL): string {
  if (host === new URL(origin()).host || host === handleHost()) return siteAddress();
  throw new Refusal(`The neighbour talks only to this site, ${handleHost()}, and not to ${host}.`);
}

/** The pretend server: its one account, and what it knows. */
export class Neighbour {
  readonly me: Account;
  /** Changes with every save, so that an open page can tell when to refresh. */
  version = Date.now();
  failure?: { how: string; times: number };

  constructor(
    readonly origin: string,
    readonly state: State,
    readonly file: string,
  ) {
    const privateKey = createPrivateKey(state.privateKey);
    const home = {
      origin,
      host: new URL(origin).host,
      inbox: `${origin}/inbox`,
      client: createClient(toSite, () => this.me.key),
      sharedKeyPair: { privateKey, publicKey: createPublicKey(state.privateKey) },
    };
    this.me = new Account(home, "neighbour", {
      name: "The neighbour",
      summary: "<p>A pretend account on a pretend server, for trying out federation.</p>",
      url: `${origin}/`,
      outbox: `${origin}/outbox`,
    });
  }

  save(): void {
    this.version++;
    saveState(this.file, this.state);
  }

  record(exchange: Omit<Exchange, "at">): void {
    this.state.traffic.unshift({ ...exchange, at: new Date().toISOString() });
    this.save();
  }

  person(id: unknown): Person | undefined {
    return this.state.people.find((person) => person.id === id);
  }

  post(id: unknown): Post | undefined {
    return this.state.posts.find((post) => post.id === id);
  }

  /** Fetches an account of the site by handle or id, and remembers it. */
  async meet(handleOrId: string): Promise<Person> {
    const json = await this.me.resolve(handleOrId);
    const profile = {
      id: String(json.id),
      handle: `@${json.preferredUsername}@${handleHost()}`,
      name: textOf(json.name) || String(json.preferredUsername),
      inbox: String(docOf(json.endpoints).sharedInbox ?? json.inbox),
      followers: idOf(json.followers),
    };
    const known = this.person(profile.id);
    if (!known) this.state.people.push(profile);
    return Object.assign(known ?? profile, profile);
  }

  /** Adds a post to the page, or replaces the document of one that is there. */
  keep(object: Doc, author: string, trace?: string): Post {
    const fresh = { id: String(object.id), author, object, ...(trace && { trace }) };
    const known = this.post(fresh.id);
    if (!known) this.state.posts.unshift(fresh);
    return Object.assign(known ?? fresh, fresh);
  }

  forget(id: string): void {
    this.state.posts = this.state.posts.filter((post) => post.id !== id);
    this.state.deleted.unshift(id);
  }

  /** Delivers once, with no retry, and throws unless the site takes it. Gives the id of the site's trace. */
  async send(inbox: string, activity: Doc, signature?: SendOptions["signature"]): Promise<string> {
    const [trace, body] = [newTrace(), JSON.stringify(activity)];
    const headers = { traceparent: traceparent(trace) };
    const answer = await this.me.send(inbox, body, { signature, headers }).then(
      async (response) => ({ ok: response.ok, status: response.status, says: await response.text() }),
      (error: Error) => ({ ok: false, status: undefined, says: error.message }),
    );
    const outcome = answer.ok
      ? "The site queued it."
      : `The site did not take it: ${answer.says.slice(0, 300) || answer.status}`;
    this.record({ direction: "out", body, status: answer.status, outcome, trace: trace.traceId });
    if (!answer.ok) throw new Refusal(outcome);
    return trace.traceId;
  }
}
