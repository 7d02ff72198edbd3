import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { Refusal } from "@/lib/config/refusal";
import { ACTIVITY_JSON, type Call, type Http } from "./http";
import { waitForNone } from "./load";
import type { Options } from "./options";
import type { Account, Peers } from "./peers";
import { progress } from "./report";

/** A server under test. The optional parts need more than ActivityPub. */
export type Target = {
  label: string;
  webfinger: Call;
  actor: string;
  inbox: string;
  page: string;
  /** The id of one public post. */
  object(): Promise<string>;
  /** Publishes a post with a text of its own, and gives its id. */
  newObject?(): Promise<string>;
  /** Publishes a note to the followers. */
  publish(): Promise<unknown>;
  /** Makes these accounts followers, in place of the benchmark's earlier ones. */
  setFollowers(accounts: Account[]): Promise<void>;
  storedPosts?(): Promise<number>;
  queueDepth?(): Promise<number>;
};

export type Tools = { http: Http; peers: Peers };
export type Note = { status: string; title?: string; in_reply_to_id?: string };
export type Published = { id: string; uri: string };
export type Post = (note: Note) => Promise<Published>;
type Access = Pick<Options, "account" | "token" | "object" | "databaseUrl"> & { url: string; post?: Post };
type Link = string | Document | undefined;
type Document = {
  id?: string;
  type?: string;
  inbox?: string;
  endpoints?: { sharedInbox?: string };
  orderedItems?: Document[];
} & { [Name in "url" | "outbox" | "first" | "object"]?: Link };

export const asJson = (url: string): Call => ({ url, headers: { accept: ACTIVITY_JSON } });

export const asPage = (url: string, cookie?: string): Call => ({
  url,
  headers: { accept: "text/html", ...(cookie && { cookie }) },
});

export const drain = async ({ queueDepth }: Target): Promise<unknown> =>
  queueDepth && waitForNone("queue", queueDepth);

/** Sends a call that must be accepted, and waits out the target's limit on new senders. */
export async function deliver(http: Http, call: Call): Promise<void> {
  for (let tries = 1; ; tries++) {
    const { status } = await http.send(call);
    if (status < 300) return;
    if (status !== 429 || tries > 60) {
      throw new Refusal(`${call.url} answered ${status} to a signed activity. Can it fetch from 127.0.0.1?`);
    }
    await sleep(2000);
  }
}

function byFollowing({ http, peers }: Tools, actor: string, inbox: string): Target["setFollowers"] {
  const following = new Map<Account["id"], { account: Account; id: string }>();
  const followOf = (account: Account, id: string) => ({
    id,
    type: "Follow",
    actor: account.id,
    object: actor,
  });
  return async (accounts) => {
    const wanted = new Set(accounts.map(({ id }) => id));
    for (const { account, id } of following.values()) {
      if (wanted.has(account.id)) continue;
      await deliver(http, peers.signed(account, inbox, { type: "Undo", object: followOf(account, id) }));
      following.delete(account.id);
    }
    const added = accounts.filter(({ id }) => !following.has(id));
    for (const account of added) {
      const id = peers.newId(account);
      peers.arrivals.Accept.delete(account.name);
      await deliver(http, peers.signed(account, inbox, followOf(account, id)));
      progress(`following: ${following.set(account.id, { account, id }).size} of ${accounts.length}`);
    }
    const waiting = (): number =>
      added.filter(({ name }) => name.startsWith("follower") && !peers.arrivals.Accept.has(name)).length;
    if (await waitForNone("Accepts", waiting))
      throw new Refusal(`${actor} left ${waiting()} follows unanswered.`);
  };
}

function fromDatabase(connectionString: string): Pick<Target, "storedPosts" | "queueDepth"> {
  const pool = new pg.Pool({ connectionString, max: 1, allowExitOnIdle: true }).on("error", () => {});
  const count = async (rows: string): Promise<number> =>
    Number((await pool.query(`select count(*) from ${rows}`)).rows[0].count);
  return {
    storedPosts: () => count("posts where uri like 'http://127.0.0.1:%'"),
    queueDepth: () => count("pgboss.job where state in ('created', 'active') and start_after <= now()"),
  };
}

export const byApi =
  (http: Http, origin: string, token?: string): Post =>
  (note) => {
    if (!token) throw new Refusal("To publish, the benchmark needs the account's API token: add --token.");
    const headers = { authorization: `Bearer ${token}`, "content-type": "application/json" };
    return http.json({ url: `${origin}/api/v1/statuses`, headers, body: JSON.stringify(note) });
  };

/** Finds an account as any server would. Unless told how, it publishes through Mastodon's API. */
export async function connect(tools: Tools, label: string, access: Access): Promise<Target> {
  const { http } = tools;
  const { origin, host } = new URL(access.url);
  const name = access.account.replace(/^@/, "");
  const url = `${origin}/.well-known/webfinger?resource=acct:${name.includes("@") ? name : `${name}@${host}`}`;
  const webfinger = { url, headers: { accept: "application/jrd+json" } };
  const { links } = await http.json<{ links?: { rel: string; href: string }[] }>(webfinger);
  const open = async (link: Link): Promise<Document> =>
    typeof link === "string" ? http.json(asJson(link)) : (link ?? {});
  const { id: actor, ...profile } = await open(links?.find(({ rel }) => rel === "self")?.href);
  const inbox = profile.endpoints?.sharedInbox ?? profile.inbox;
  if (!actor || !inbox) throw new Refusal(`${url} does not lead to an actor with an inbox.`);

  const post = access.post ?? byApi(http, origin, access.token);
  const publish = (status = "A sample note from the benchmark.") => post({ status });

  async function object(): Promise<string> {
    if (access.object) return access.object;
    const outbox = await open(profile.outbox);
    const items = outbox.orderedItems ?? (await open(outbox.first)).orderedItems;
    const { id } = await open(items?.find(({ type }) => type === "Create")?.object);
    if (!id && !access.token) throw new Refusal(`${actor} lists no public post. Name one with --object.`);
    return id ?? (await publish()).uri;
  }

  const newObject = access.token
    ? async () => (await publish(`A sample note of ${new Date().toISOString()}.`)).uri
    : undefined;
  const page = typeof profile.url === "string" ? profile.url : actor;
  const setFollowers = byFollowing(tools, actor, inbox);
  const inside = access.databaseUrl ? fromDatabase(access.databaseUrl) : {};
  return { label, webfinger, actor, inbox, page, object, newObject, publish, setFollowers, ...inside };
}

/** The plain Fedify app that docs/benchmark.md describes. */
export async function connectBaseline(tools: Tools, address: string): Promise<Target> {
  const url = new URL("/control", address).href;
  const control = (body?: string) => tools.http.json<{ followers: number; received: number }>({ url, body });
  if ((await control()).followers > 0)
    throw new Refusal("The baseline has followers from before: restart it.");
  const target = await connect(tools, "baseline", { url, account: "alice" });
  return {
    ...target,
    object: async () => `${target.actor}/1`,
    publish: () => control(""),
    storedPosts: async () => (await control()).received,
  };
}
