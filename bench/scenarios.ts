import { crowd } from "./crowd";
import type { Call } from "./http";
import { plannedRequests, runLoad, waitForNone } from "./load";
import type { Load, Scenario } from "./options";
import { type Account, PUBLIC } from "./peers";
import { progress } from "./report";
import { percentile, type Result, summarise } from "./stats";
import { asJson, asPage, deliver, drain, type Target, type Tools } from "./target";

const SIGNED_BYTES = 1024 ** 3;

/** Repeats one GET, after a warm-up that is not counted. */
export async function read({ http }: Tools, name: string, load: Load, call: Call): Promise<Result> {
  const requests = load.requests && Math.ceil(load.requests / 3);
  await runLoad(http, `${name}, warming up`, { ...load, requests, duration: load.duration / 3 }, () => call);
  return runLoad(http, name, load, () => call);
}

/** Signed calls from `senders` in turn. Signing happens here, before any clock starts. */
async function presign({ peers }: Tools, target: Target, load: Load, senders: Account[], count: number) {
  const type = load.activity;
  const existing = type === "Like" || type === "Announce" ? await target.object() : target.actor;
  // A server keeps a stranger's post only if it concerns someone there, hence the mention.
  const audience = { to: [PUBLIC], cc: [target.actor] };
  const note = {
    type: "Note",
    content: `<p>${"".padEnd(load.payload, "Sample text. ")}</p>`,
    published: new Date().toISOString(),
    tag: [{ type: "Mention", href: target.actor }],
    ...audience,
  };
  return Array.from({ length: Math.min(count, SIGNED_BYTES / (load.payload + 2000)) }, (_, index): Call => {
    const sender = senders[index % senders.length] as Account;
    const object =
      type === "Create" ? { id: peers.newId(sender), attributedTo: sender.id, ...note } : existing;
    progress(`signing: ${index} of ${count}`);
    return peers.signed(sender, target.inbox, { type, object, ...audience });
  });
}

/** Sends a burst, then waits until the target has worked through it. */
async function burst(
  { http }: Tools,
  target: Target,
  name: string,
  load: Load,
  calls: Call[],
): Promise<Result> {
  const { storedPosts, queueDepth } = target;
  const counted = load.activity === "Create" && storedPosts;
  const before = counted ? await counted() : 0;
  const start = performance.now();
  const { client, server } = await runLoad(http, name, load, (index) => calls[index]);
  const accepted = Math.round(client.requests * client.successRate);
  const elapsed = (): number => (performance.now() - start) / 1000;
  server.queueDepth = await queueDepth?.();
  if (counted) {
    server.lost = await waitForNone("storing", async () => before + accepted - (await counted()));
    server.storedPerSecond = (accepted - server.lost) / elapsed();
  }
  await drain(target);
  if (counted || queueDepth) server.drainSeconds = elapsed() - client.seconds;
  return { name, client, server };
}

export async function inbox(tools: Tools, target: Target, load: Load): Promise<Result> {
  const name = `${target.label}: inbox, ${load.activity}`;
  const senders = tools.peers.accounts("sender", load.senders);
  const sign = (count: number): Promise<Call[]> => presign(tools, target, load, senders, count);
  // First contact costs a key fetch, which is not what a burst measures.
  const before = (await target.storedPosts?.()) ?? 0;
  for (const call of await sign(senders.length)) await deliver(tools.http, call);
  const { storedPosts } = target;
  if (storedPosts && load.activity === "Create") {
    await waitForNone("first contact", async () => before + senders.length - (await storedPosts()));
  }
  const planned = plannedRequests(load);
  const requests = Math.ceil(Math.min(1000, (planned ?? load.duration * 100) / 3));
  const warm = await burst(
    tools,
    target,
    "warming up",
    { ...load, requests, rate: undefined },
    await sign(requests),
  );
  // A warm server is faster still. Should even this many run out, the run ends early.
  const enough = Math.ceil(warm.client.throughput * load.duration * 4);
  return burst(tools, target, name, load, await sign(planned ?? enough));
}

/** Publishes to followers with an inbox each. Latency runs from publishing to arrival at one inbox. */
export async function fanout(
  { peers }: Tools,
  target: Target,
  load: Load,
  failing: Account[] = [],
): Promise<Result> {
  const followers = peers.accounts("follower", load.followers);
  await drain(target);
  await target.setFollowers([...failing, ...followers]);

  async function round() {
    const arrived = peers.arrivals.Create;
    arrived.clear();
    const start = performance.now();
    await target.publish();
    const publishMs = performance.now() - start;
    const missing = await waitForNone("delivering", () => followers.length - arrived.size);
    const latencies = [...arrived.values()].map((at) => at - start);
    // Failing inboxes keep the queue busy for days.
    if (failing.length === 0) await drain(target);
    const drainMs = performance.now() - start;
    return { latencies, missing, publishMs, drainMs, ms: missing ? drainMs : percentile(latencies, 100) };
  }

  if (load.rounds > 1) await round();
  const rounds: Awaited<ReturnType<typeof round>>[] = [];
  while (rounds.length < load.rounds) rounds.push(await round());
  const median = (key: "publishMs" | "drainMs"): number =>
    percentile(
      rounds.map((one) => one[key]),
      50,
    );
  const client = summarise(
    rounds.flatMap(({ latencies }) => latencies),
    rounds.flatMap(({ missing }) => Array<string>(missing).fill("never arrived")),
    rounds.reduce((sum, { ms }) => sum + ms, 0),
  );
  const beside = failing.length > 0 ? `, beside ${failing.length} that fail` : "";
  return {
    name: `${target.label}: fanout to ${followers.length} inboxes${beside}`,
    client: { ...client, publishMs: median("publishMs") },
    server: target.queueDepth && !beside ? { drainSeconds: median("drainMs") / 1000 } : {},
  };
}

/** Here a refusal is a success, and so is a delivery to a healthy inbox while others fail. */
async function failure(tools: Tools, target: Target, load: Load): Promise<Result[]> {
  const { http, peers } = tools;
  const kinds = ["404", "410", "slow", "unreachable"] as const;
  const failing = kinds.flatMap((kind) => peers.accounts(kind, Math.ceil(load.followers / 20)));
  const results = [await fanout(tools, target, load, failing)];
  const requests = plannedRequests(load) ?? Math.ceil(load.duration * 20);
  const from = (senders: Account[]): Promise<Call[]> => presign(tools, target, load, senders, requests);
  const backdated = new Date(Date.now() - 60_000).toUTCString();
  const signed = await from(peers.accounts("sender", 1));
  const cases = {
    "bad signature": signed.map((call) => ({ ...call, headers: { ...call.headers, date: backdated } })),
    "missing actor (404)": await from([peers.missing(404)]),
    "deleted actor (410)": await from([peers.missing(410)]),
  };
  const refused = (status: number): boolean => status >= 400 && status < 500;
  for (const [name, calls] of Object.entries(cases)) {
    const label = `${target.label}: refusing a ${name}`;
    results.push(await runLoad(http, label, { ...load, requests }, (index) => calls[index], refused));
  }
  return results;
}

export async function runScenario(tools: Tools, target: Target, load: Scenario): Promise<Result[]> {
  const get = (call: Call): Promise<Result> => read(tools, `${target.label}: ${load.scenario}`, load, call);
  const scenarios = {
    webfinger: () => get(target.webfinger),
    actor: () => get(asJson(target.actor)),
    object: async () => get(asJson(await target.object())),
    page: () => get(asPage(target.page)),
    inbox: () => inbox(tools, target, load),
    fanout: () => fanout(tools, target, load),
    crowd: () => crowd(tools, target, load),
    failure: () => failure(tools, target, load),
  };
  return [await scenarios[load.scenario]()].flat();
}
