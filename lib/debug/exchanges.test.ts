// Runs the real door, worker and deliveries, so that a reworded reason or a changed record fails here.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import * as fc from "fast-check";
import { afterAll, beforeAll, expect, test } from "vitest";
import { actorUri } from "@/lib/accounts/address";
import { receive } from "@/lib/federation/inbox/door";
import { federationJobs } from "@/lib/federation/jobs";
import { configureLogging, flushLogs } from "@/lib/logging/config";
import { newTrace } from "@/lib/logging/ids";
import { contexts, currentContext } from "@/lib/logging/trace";
import { postUri } from "@/lib/posts/address";
import { publishPost } from "@/lib/posts/publish";
import { drain } from "@/lib/queue/worker";
import { sampleActor } from "@/tests/support/actors";
import { useDatabase } from "@/tests/support/database";
import { rows } from "@/tests/support/federation";
import { type Json, startPeer } from "@/tests/support/peer";
import { listExchanges, listFailures } from "./exchanges";
import { explain } from "./explain";
import { startRecording } from "./record";
import { findSubject } from "./subject";

// One trace for every request, as a peer may send, so that activities must be told apart within it.
const { traceId } = newTrace();
const door = createServer(async (incoming, response) => {
  const init = { method: "POST", headers: incoming.headers as Json, body: await buffer(incoming) };
  const context = { ...newTrace(), traceId, runtime: "node" } as const;
  response.statusCode = (await contexts.storage.run(context, () => receive(new Request(inbox, init)))).status;
  response.end();
});
await once(door.listen(0, "127.0.0.1"), "listening");
const origin = `http://127.0.0.1:${(door.address() as AddressInfo).port}`;
const inbox = `${origin}/inbox`;
useDatabase({ DEBUG_PASSWORD: "a test password", ALLOW_PRIVATE_ADDRESSES: "true", WEB_ORIGIN: origin });

const [home, away] = await Promise.all([1, 2].map(() => startPeer({ oneKey: true })));
const [bob, carol] = [home.actor("bob"), away.actor("carol")];
let alice: Json;

async function work() {
  await drain(federationJobs, new Date(Date.now() + 30_000));
  // A retry runs only when a test asks.
  await rows("update pgboss.job set start_after = now() + '1 hour' where state = 'retry'");
  await flushLogs();
}

/** Each activity that a look-up finds, as its type and its results. */
const found = async (pasted: string) =>
  (await listExchanges((await findSubject(pasted)).scope)).map(({ direction, activityType, results }) =>
    [direction, activityType, ...results.map(({ outcome, count }) => `${count} ${outcome}`)].join(" "),
  );
const failuresAt = async ({ host }: Json) =>
  (await listFailures())
    .filter(({ peer }) => peer === host)
    .map((failure) => ({ ...failure, ...explain(failure.direction, failure.reason) }));

beforeAll(async () => {
  configureLogging({ levels: "info", context: currentContext });
  startRecording();
  alice = await sampleActor();
});

afterAll(() => Promise.all([home.stop(), away.stop(), door.close()]));

test("says why a post went nowhere", async () => {
  const post = await publishPost(alice, { source: "Anyone?" });
  await work();
  expect((await findSubject(postUri(post))).notes.join()).toContain("No delivery of it is on record");
  expect((await findSubject(`@${alice.username}`)).notes).toEqual(["Followers on other servers: 0."]);
});

test("an incoming post is found by its id, its page and its author, waiting and then handled", async () => {
  const note = await bob.post(inbox, { url: `${home.origin}/@bob/1`, summary: "\0" });
  await flushLogs();
  expect(await found(note.id)).toEqual(["in Create"]);
  await work();
  await bob.deliver(inbox, "Delete", note.id);
  await work();
  for (const pasted of [note.id, ` ${note.url} `, `@${bob.handle}`, bob.id, home.host, home.origin])
    expect(await found(pasted), pasted).toEqual(["in Delete 1 done", "in Create 1 done"]);
});

test("refusals are failures, once for each reason, and routine drops are not", async () => {
  const unknown = `${away.origin}/notes/unknown`;
  const like = () => carol.activity("Like", unknown);
  await carol.send(inbox, like(), { signature: "none" });
  await carol.send(inbox, like(), { signature: "none" });
  await carol.send(inbox, like(), { date: new Date(0) });
  await flushLogs();
  expect(await found(`@${carol.handle}`)).toEqual(Array(3).fill("in Like 1 refused"));
  await carol.send(inbox, like());
  await carol.deliver(inbox, "Listen", unknown);
  await carol.deliver(inbox, "Delete", `${home.origin}/notes/not-hers`);
  const stranger = away.actor("stranger");
  await stranger.deliver(inbox, "Delete", stranger.id);
  await work();
  expect((await found(unknown)).slice(0, 2)).toEqual(["in Listen 1 ignored", "in Like 1 ignored"]);
  expect(await found(stranger.id)).toEqual(["in Delete 1 ignored"]);
  expect(await failuresAt(away)).toMatchObject([
    { outcome: "dropped", types: ["Delete"], what: expect.stringContaining("not its own") },
    { outcome: "refused", count: 1, todo: expect.stringContaining("clock") },
    { outcome: "refused", count: 2, what: expect.stringContaining("no signature") },
  ]);
});

test("a fan-out has a result for each inbox, and a failure leaves the list once a retry gets through", async () => {
  home.answer({ status: 202, times: 9 });
  away.answer({ status: 202 });
  for (const follower of [bob, carol]) await follower.deliver(inbox, "Follow", actorUri(alice));
  await work();
  const retry = async (attempt: number) => {
    await rows("update pgboss.job set start_after = now(), retry_count = $1 where state = 'retry'", [
      attempt - 2,
    ]);
    await work();
  };
  home.answer({ status: 503, headers: { "retry-after": "3600" } });
  away.answer({ status: 202 });
  const uri = postUri(await publishPost(alice, { source: "Hello" }));
  await work();
  expect(await found(uri)).toEqual(["out Create 1 done 1 retrying"]);
  expect((await found(bob.handle))[0]).toBe("out Create 1 retrying");
  expect((await found(carol.handle))[0]).toBe("out Create 1 done");
  expect((await findSubject(bob.handle)).notes.join()).toMatch(/follows someone here.*have failed since/);
  expect(await failuresAt(home)).toMatchObject([{ what: "The server is down or overloaded." }]);

  await retry(2);
  expect(await failuresAt(home)).toMatchObject([{ what: "The server asked this site to wait." }]);
  await rows("delete from failing_hosts");
  home.answer({ status: 202 });
  await retry(3);
  expect(await found(uri)).toEqual(["out Create 2 done"]);
  expect(await failuresAt(home)).toEqual([]);

  home.answer({ status: 401, headers: { "retry-after": "3600" } });
  away.answer({ status: 403 });
  const next = postUri(await publishPost(alice, { source: "Again" }));
  await work();
  expect((await failuresAt(home))[0].todo).toContain("WEB_ORIGIN");
  await retry(21);
  expect(await found(next)).toEqual(["out Create 1 abandoned 1 refused"]);
});

test("an activity that waits on a failing server says so", async () => {
  const uri = home.serve("/notes/busy", () => new Response(null, { status: 502 }));
  await bob.deliver(inbox, "Announce", uri);
  await work();
  expect(await found(uri)).toEqual(["in Announce 1 retrying"]);
  expect((await failuresAt(home))[0]).toMatchObject({
    direction: "in",
    reason: `${home.host} answered 502.`,
  });
});

test("any pasted text gets an answer", async () => {
  const starts = fc.constantFrom("", "@", "@a@", "https://", `${origin}/`, "http://a.example/", "\0");
  const property = fc.asyncProperty(starts, fc.string({ unit: "binary" }), fc.string(), async (...parts) => {
    const subject = await findSubject(parts.join(""));
    if (subject) expect(await listExchanges(subject.scope)).toBeInstanceOf(Array);
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
  expect(await findSubject("nobody")).toBeUndefined();
});
