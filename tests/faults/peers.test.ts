import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { type Peer, startPeer } from "../support/peer";
import { addFollowers, countRows, deliveriesOf, openJobs, startPair } from "../support/traffic";

let pair: Awaited<ReturnType<typeof startPair>>;
let bad: Peer;
let stop: () => unknown;

beforeAll(async () => {
  pair = await startPair({}, (cleanUp) => (stop = cleanUp));
  bad = await startPeer({ oneKey: true });
  await addFollowers(pair.site, pair.peer, 1);
  await addFollowers(pair.site, bad, 1);
});
afterEach(async () => {
  bad.answer();
  await pair.site.sql("delete from pgboss.job where name = 'deliver'; delete from failing_hosts");
});
afterAll(() => Promise.all([bad.stop(), stop()]));

const ALWAYS = Number.POSITIVE_INFINITY;
const tries = (text: string) => bad.requests.filter(({ body }) => body?.includes(text));
const got = (peer: Peer, text: string) => peer.waitFor(({ object }) => object.content?.includes(text));

test("Retry-After is honoured, while others get the post", async () => {
  bad.answer({ status: 429, headers: { "retry-after": "8" } });
  await pair.publish("limited");
  await Promise.all([got(pair.peer, "limited"), got(bad, "limited")]);
  const [first, second] = tries("limited");
  expect(second.at - first.at).toBeGreaterThanOrEqual(8000);
  expect(pair.peer.requests.find(({ body }) => body?.includes("limited")).at).toBeLessThan(second.at);
});

test("a 410 ends the retries", async () => {
  bad.answer({ status: 410, times: ALWAYS });
  await pair.publish("gone");
  await expect.poll(() => openJobs(pair.site)).toBe(0);
  expect(tries("gone")).toHaveLength(1);
});

test("retries go on for more than two days", async () => {
  bad.answer({ status: 503, times: ALWAYS });
  await pair.publish("stubborn");
  // Each wait is added up and then skipped.
  const skip = `with waiting as (select id, start_after - now() as wait from pgboss.job where name = 'deliver' and state = 'retry' and start_after > now())
    update pgboss.job set start_after = now() from waiting where job.id = waiting.id returning extract(epoch from wait)::float as seconds`;
  let waited = 0;
  const skipAndCount = async () => {
    waited += (await pair.site.sql(skip))[0]?.seconds ?? 0;
    return countRows(pair.site, "pgboss.job where name = 'deliver' and state = 'failed'");
  };
  await expect.poll(skipAndCount, { timeout: 100_000 }).toBe(1);
  expect(waited).toBeGreaterThan(2 * 86_400);
});

test("a host that stays dead is paused until it is heard from", async () => {
  bad.answer({ status: 503, times: ALWAYS });
  await pair.publish("dying");
  await expect.poll(() => countRows(pair.site, "failing_hosts")).toBe(1);
  await pair.site.sql("update failing_hosts set since = now() - interval '30 days'");
  await expect.poll(() => openJobs(pair.site)).toBe(0);
  bad.answer();
  const post = await pair.publish("paused");
  await expect.poll(() => openJobs(pair.site)).toBe(0);
  expect(tries("paused")).toEqual([]);

  await bad.actor("fan0").deliver(`${pair.site.origin}/inbox`, "Like", post.uri);
  await expect.poll(() => openJobs(pair.site)).toBe(0);
  await pair.publish("revived");
  await got(bad, "revived");
});

test("a peer that hangs, with more deliveries than a worker has slots, delays nobody else", async () => {
  await addFollowers(pair.site, bad, 100);
  bad.answer({ delayMs: 600_000, times: ALWAYS });
  const before = deliveriesOf(pair.peer, "Create").length;
  for (const text of ["slow 1", "slow 2", "slow 3", "slow 4"]) await pair.publish(text);
  await expect.poll(() => deliveriesOf(pair.peer, "Create").length).toBe(before + 4);
  // Had the good peer queued behind the 400 others, at least 300 of them would have been tried by now.
  expect(tries("slow ").length).toBeLessThan(200);
});
