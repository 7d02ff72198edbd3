// Sets the stage for one file of the corpus: a test peer for each host that it names, and its links rewritten.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, vi } from "vitest";
import { type Json, type Peer, type PeerActor, startPeer } from "../support/peer";
import { CONTEXT } from "../support/peer-actor";
import { idOf, listOf } from "../support/peer-client";
import type { Site } from "../support/site";

const CORPUS = resolve("../shared/corpus");
export const corpusFiles = existsSync(CORPUS)
  ? readdirSync(CORPUS, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".json"))
  : [];

const ORIGIN = /\b(?:https?|wss):\/\/([\w.-]+)(?::\d*)?/g;
/** Names that only look like addresses, and contexts that every server has a copy of. */
const VOCABULARY = /^(www\.w3\.org|w3id\.org|webfinger\.net|ostatus\.org)$/;

export const readCorpus = (file: string): Json => JSON.parse(readFileSync(join(CORPUS, file), "utf8"));

/** `roles` gives, for addresses in the file, what stands in: mostly a local account or post. */
export async function stage(site: Site, original: Json, roles: Record<string, string> = {}) {
  const peers = new Map<string, Peer>();
  const hosts = [...JSON.stringify(original).matchAll(ORIGIN)].map(([, host]) => host);
  for (const host of new Set(hosts)) {
    if (!VOCABULARY.test(host)) peers.set(host, await startPeer({ oneKey: true }));
  }
  const peerAt = (url: string) => [...peers.values()].find(({ host }) => host === new URL(url).host) as Peer;
  const rewriteText = (text: string) =>
    (roles[text] ?? text)
      .replace(ORIGIN, (all, host) => peers.get(host)?.origin ?? all)
      .replace(/(?<=\w@)[\w.-]*\w/g, (host) => peers.get(host)?.host ?? host);

  function rewriteContext(entry: Json) {
    const url = typeof entry === "string" && rewriteText(entry);
    return url && url !== entry ? peerAt(url).serve(url, { "@context": {} }) : entry;
  }

  function rewrite(value: Json): Json {
    if (typeof value === "string") return rewriteText(value);
    if (Array.isArray(value)) return value.map(rewrite);
    if (typeof value !== "object" || !value) return value;
    const { signature: _signature, proof: _proof, "@context": context, ...rest } = value;
    const entries = Object.entries(rest).map(([key, item]) => [key, rewrite(item)]);
    return {
      ...(context && { "@context": listOf(context).map(rewriteContext) }),
      ...Object.fromEntries(entries),
    };
  }

  const actors = new Map<string, PeerActor>();
  /** An account that the file only refers to, unless `document` describes it. */
  function actor(reference: Json, document: Json = {}): PeerActor {
    const id = idOf(reference);
    const name = document.preferredUsername ?? `account${actors.size}`;
    if (!actors.has(id)) actors.set(id, peerAt(id).actor(name, { ...document, id }));
    return actors.get(id) as PeerActor;
  }

  const serve = (object: Json) => peerAt(object.id).serve(object.id, { "@context": CONTEXT, ...object });
  const hostsHere = [...peers.values()].map(({ host }) => host);

  /** Waits until the site has nothing left to do for these hosts. A job that keeps failing never ends. */
  const settled = () =>
    vi.waitFor(
      async () => {
        const jobs = "select data->>'name', output from pgboss.job where group_id = any($1)";
        expect(await site.sql(jobs, [hostsHere])).toEqual([]);
      },
      { timeout: 60_000, interval: 150 },
    );

  async function send(activity: Json) {
    const body = JSON.stringify({ "@context": CONTEXT, ...activity });
    const response = await actor(activity.actor).send(`${site.origin}/inbox`, body);
    expect(response.status, await response.text()).toBe(202);
    await settled();
  }

  return {
    json: rewrite(original),
    hosts: hostsHere,
    peerAt,
    actor,
    serve,
    send,
    settled,
    /** Serves a plain note at an address that the file only refers to. */
    serveNote: (id: string, author = actor(new URL("/author", id).href)) => author.note({ id }),
    stop: () => Promise.all([...peers.values()].map((peer) => peer.stop())),
  };
}

export type Stage = Awaited<ReturnType<typeof stage>>;
