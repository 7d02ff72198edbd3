import { crowd } from "./crowd";
import type { Call } from "./http";
import type { Account } from "./peers";
import type { Row } from "./report";
import { read } from "./scenarios";
import { type Bench, emptyRoute, ratio } from "./sets";
import type { Site } from "./site";
import { asJson, asPage } from "./target";
import { inTurns, medianRatio } from "./turns";

const TEXT = "A sample paragraph, with *emphasis*, a [link](/) and enough words to fill a line. ";

/** Fills each list's first page, and gives the address of a note with replies and of an article. */
async function write({ post }: Site): Promise<{ note: string; article: string }> {
  const note = await post({ status: TEXT });
  for (let n = 0; n < 10; n++) await post({ status: `${n}. ${TEXT}`, in_reply_to_id: note.id });
  for (let n = 0; n < 20; n++) await post({ status: `${TEXT} #sample` });
  const article = await post({ title: "A sample article", status: `${TEXT.repeat(5)}\n\n`.repeat(20) });
  return { note: note.uri, article: article.uri };
}

/** All that is the same for every visitor, and two pages that are not, against the empty route. */
export async function visitors(bench: Bench): Promise<Row[]> {
  const site = await bench.site();
  const { note, article } = await write(site);
  const outbox = `${site.actor}/outbox?cursor=`;
  const cookie = await site.signIn();
  const shared: Record<string, Call> = {
    "profile page": asPage(site.page),
    "post page": asPage(note),
    "article page": asPage(article),
    "front page": asPage(site.origin),
    "tag page": asPage(`${site.origin}/tags/sample`),
    "preview image": { url: `${note}/og.png` },
    feed: { url: `${site.actor}/feed.xml` },
    "outbox page": asJson(outbox),
    "outbox page, signed": bench.peers.signedRead(bench.peers.accounts("sender", 1)[0] as Account, outbox),
  };
  const own = { "signed-in timeline": asPage(site.origin, cookie), "signed-in thread": asPage(note, cookie) };
  const load = { ...bench.load, duration: bench.load.duration / 5 };
  // A first pass over all of them, or the first would be measured colder than the last.
  for (const call of Object.values(shared)) await read(bench, "warming up", load, call);
  const rows: Row[] = [];
  for (const [name, call] of Object.entries({ ...shared, ...own })) {
    const ours = async () => bench.record(await read(bench, `site: ${name}`, load, call));
    const value = medianRatio(await inTurns(load.rounds, ours, emptyRoute(bench, load)));
    rows.push({
      work: `${name}, to the empty route`,
      value,
      unit: "×",
      ...(name in shared && { atLeast: 0.2 }),
    });
  }
  return rows;
}

export async function boosted(bench: Bench): Promise<Row[]> {
  const load = { ...bench.load, servers: bench.scaled(bench.load.servers) };
  const [atRest, reads, during] = (await crowd(bench, await bench.site(), load)).map(bench.record);
  return [
    { work: `time for a crowd of ${load.servers} servers`, value: reads?.client.seconds, unit: "s" },
    ratio("inbox p95, in the crowd to at rest", during?.client.p95, atRest?.client.p95, { atMost: 3 }),
  ];
}
