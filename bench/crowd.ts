import { Refusal } from "@/lib/config/refusal";
import type { Call, Http } from "./http";
import { runLoad } from "./load";
import type { Load } from "./options";
import type { Account } from "./peers";
import type { Result } from "./stats";
import { asJson, asPage, deliver, drain, type Target, type Tools } from "./target";

const FOLLOWS_A_SECOND = 20;
/** Follows are signed beforehand, enough for a crowd that takes this long. */
const LONGEST_SECONDS = 60;

/** What a server fetches when a post reaches it: the post, its author, its page and the page's picture. */
async function visitsTo(http: Http, target: Target, post: string): Promise<Call[]> {
  const page = (await http.send(asPage(post))).body.toString();
  const image = /<meta property="og:image" content="([^"]+)"/.exec(page)?.[1]?.replaceAll("&amp;", "&");
  if (!image) throw new Refusal(`${post} names no og:image.`);
  return [asJson(post), asJson(target.actor), asPage(post), { url: image }].map((call) => ({
    ...call,
    headers: { ...call.headers, "accept-encoding": "gzip" },
  }));
}

/** The inbox at rest, the crowd's reads, and the inbox during them. */
export async function crowd({ http, peers }: Tools, target: Target, load: Load): Promise<Result[]> {
  const rate = load.rate ?? FOLLOWS_A_SECOND;
  const senders = peers.accounts("sender", load.senders);
  const follows = (count: number): Call[] =>
    Array.from({ length: Math.ceil(count) }, (_, index) =>
      peers.signed(senders[index % senders.length] as Account, target.inbox, {
        type: "Follow",
        object: target.actor,
      }),
    );
  let isOver = false;
  const follow = (name: string, calls: Call[]): Promise<Result> =>
    runLoad(http, `${target.label}: ${name}`, { ...load, rate, requests: calls.length }, (index) =>
      isOver ? undefined : calls[index],
    );
  const fetchAll = (visits: Call[], servers: number): Promise<Result> =>
    runLoad(
      http,
      `${target.label}: crowd of ${servers} servers`,
      { ...load, rate: undefined, requests: servers * visits.length },
      (index) => visits[index % visits.length],
    );

  const post = await target.object();
  const visits = await visitsTo(http, target, post);
  await fetchAll(visits, Math.ceil(load.servers / 10));
  // First contact costs a key fetch, and the first answers are slow.
  for (const call of follows(Math.max(senders.length, load.servers / 10))) await deliver(http, call);
  await drain(target);
  const atRest = await follow("Follows at rest", follows(load.requests ?? rate * load.duration));

  // Where it can, the crowd comes for a new post, of which nothing has been made yet.
  const fresh = target.newObject ? await target.newObject() : post;
  await drain(target);
  const unread = visits.map((call) => ({ ...call, url: call.url.replace(post, fresh) }));
  const during = follow("Follows in the crowd", follows(Math.min(load.servers, rate * LONGEST_SECONDS)));
  const reads = await fetchAll(unread, load.servers).finally(() => (isOver = true));
  return [atRest, reads, await during];
}
