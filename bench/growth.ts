import { hasPart } from "@/lib/config/parts";
import { Refusal } from "@/lib/config/refusal";
import type { Call } from "./http";
import type { Row } from "./report";
import { read } from "./scenarios";
import { RARE_WORD, seedPosts } from "./seed";
import { type Bench, ratio } from "./sets";
import { asJson, asPage } from "./target";

/** With their warm-up, these stay under a minute's limit. */
const SEARCHES = 200;
/** A cursor before every post. No link leads to it, so its page is never kept. */
const FROM_THE_TOP = "ffffffff-ffff-7fff-bfff-ffffffffffff";

/** How much slower reads get on a site a hundred times the size. It goes round the cache, which would hide that. */
export async function growth(bench: Bench): Promise<Row[]> {
  const site = await bench.site();
  const { http, peers, load } = bench;
  const cookie = await site.signIn();
  const api = (path: string): Call => ({
    url: `${site.origin}/api/${path}`,
    headers: { authorization: `Bearer ${site.token}` },
  });
  const search = asPage(`${site.origin}/search?q=${RARE_WORD}`, cookie);
  const searchApi = hasPart("api") && api(`v2/search?q=${RARE_WORD}`);

  async function run(name: string, call: Call, duration: number, label: string) {
    await site.database.query("delete from kv where key[1] = 'rate'");
    const requests = name.startsWith("search") ? SEARCHES : load.requests;
    return read(bench, `${label}: ${name}`, { ...load, duration, requests }, call);
  }

  async function measure(total: number): Promise<[string, number][]> {
    await seedPosts(site.database, peers.accounts("sender", 200), total);
    const onPage = (await http.send(search)).body.includes("<article");
    const byApi = !searchApi || (await http.json<{ statuses: unknown[] }>(searchApi)).statuses.length > 0;
    if (!onPage || !byApi) throw new Refusal("The search found nothing, so its time would mean nothing.");
    const calls: Record<string, Call> = {
      profile: asPage(site.page, cookie),
      timeline: hasPart("api") ? api("v1/timelines/home") : asPage(site.origin, cookie),
      thread: asPage(await site.object(), cookie),
      outbox: asJson(`${site.actor}/outbox?cursor=${FROM_THE_TOP}`),
      NodeInfo: { url: `${site.origin}/nodeinfo/2.1` },
      ...(searchApi && { "search API": searchApi }),
      "search page": search,
    };
    // A first pass over all of them, or the smaller site would be measured colder than the larger.
    for (const [name, call] of Object.entries(calls)) await run(name, call, load.duration / 2, "warming up");
    const times: [string, number][] = [];
    for (const [name, call] of Object.entries(calls)) {
      times.push([name, bench.record(await run(name, call, load.duration, `${total} posts`)).client.p95]);
    }
    return times;
  }

  const [few, many] = [bench.scaled(10_000), bench.scaled(1_000_000)];
  const before = new Map(await measure(few));
  return (await measure(many)).map(([name, time]) =>
    ratio(`${name} p95, ${many} posts to ${few}`, time, before.get(name), {
      atMost: name.startsWith("search") ? 3 : 1.5,
    }),
  );
}
