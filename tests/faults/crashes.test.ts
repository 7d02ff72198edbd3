// A job whose worker died is handed out again after a minute. These tests wait that minute out, side by side.
import { test } from "vitest";
import { hasPart } from "@/lib/config/parts";
import { signHeaders } from "../support/peer-signatures";
import { signal, startNode } from "../support/processes";
import { bundled } from "../support/scripts";
import { startSite } from "../support/site";
import {
  addFollowers,
  countRows,
  deliveriesOf,
  inboxesThatGot,
  openJobs,
  startPair,
} from "../support/traffic";

const RESUMES = { timeout: 120_000, interval: 500 };
const LONG = 400_000;
const postsSent = (peer) => peer.requests.filter(({ body }) => body?.includes('"Create"')).length;

test.concurrent(
  "kill -9 of everything, in an inbox burst and a fan-out",
  async ({ expect, onTestFinished }) => {
    const { site, peer, publish, alice } = await startPair({ embedded: true }, onTestFinished);
    const [bob] = await addFollowers(site, peer, 100);
    const post = await publish("Reply to this.");
    await expect.poll(() => openJobs(site)).toBe(0);
    peer.deliveries.length = 0;
    const sentBefore = postsSent(peer);

    const acknowledged = [];
    const unanswered = [];
    const senders = Array.from({ length: 8 }, async () => {
      for (;;) {
        const note = bob.note({ mention: alice, inReplyTo: post.uri });
        const activity = bob.activity("Create", note, { to: note.to, cc: note.cc });
        const response = await bob.send(`${site.origin}/inbox`, activity).catch(() => undefined);
        if (response?.status !== 202) return unanswered.push(activity);
        acknowledged.push(activity);
      }
    });
    await expect.poll(() => acknowledged.length).toBeGreaterThan(50);
    // Ten inboxes take the post, and the others hang, so the kill finds jobs done, running and waiting.
    peer.answer({ times: 10 }, { delayMs: 9000, status: 500, times: Number.POSITIVE_INFINITY });
    const second = await publish("Sent during the crash.");
    await expect.poll(() => postsSent(peer) - sentBefore).toBeGreaterThan(10);
    await site.kill();
    await Promise.all(senders);
    expect(inboxesThatGot(peer, "Create").size).toBeLessThan(100);

    peer.answer();
    await site.restart();
    // A real sender repeats what got no answer, though some of it was stored.
    for (const activity of unanswered)
      expect((await bob.send(`${site.origin}/inbox`, activity)).status).toBe(202);
    await expect.poll(() => openJobs(site), RESUMES).toBe(0);

    const replies = [...acknowledged, ...unanswered].map(({ object }) => object.id).sort();
    const stored = await site.sql("select uri from posts where uri is not null");
    expect(stored.map(({ uri }) => uri).sort()).toEqual(replies);
    expect(await site.sql("select replies_count from posts where id = $1", [post.id])).toEqual([
      { replies_count: replies.length },
    ]);
    expect(await countRows(site, "notifications where post_id is not null")).toBe(replies.length);
    expect(inboxesThatGot(peer, "Create").size).toBe(100);
    // A delivery can be repeated, but only under the same id, which its receiver ignores.
    const ids = new Set(
      deliveriesOf(peer, "Create").map(({ activity }) => `${activity.id} ${activity.object.id}`),
    );
    expect([...ids]).toEqual([expect.stringContaining(second.uri)]);
  },
  LONG,
);

test.concurrent(
  "a process frozen after its response",
  async ({ expect, onTestFinished }) => {
    const { site, peer, publish } = await startPair(
      { env: { QUEUE_MODE: "request", VERCEL: "1" } },
      onTestFinished,
    );
    await addFollowers(site, peer, 3);
    peer.answer({ delayMs: 9000, status: 500, times: 3 });
    await publish("Sent before the freeze.");
    await expect.poll(() => postsSent(peer)).toBe(3);
    signal(-site.pid, "SIGSTOP");
    onTestFinished(() => signal(-site.pid, "SIGCONT"));

    // Another instance takes over the address, as on Vercel. Ordinary requests are all that it gets.
    const { PORT, ...shared } = site.env;
    const other = await startSite({ env: shared });
    onTestFinished(() => other.kill());
    const visitAndCount = () =>
      fetch(`${other.url}/api/health`).then(() => inboxesThatGot(peer, "Create").size);
    await expect.poll(visitAndCount, RESUMES).toBe(3);

    // Thawed, it sees its deliveries fail, and must not bring the finished jobs back.
    signal(-site.pid, "SIGCONT");
    await expect.poll(() => site.output()).toContain("Could not deliver");
    await expect.poll(() => openJobs(site)).toBe(0);
    expect(deliveriesOf(peer, "Create")).toHaveLength(3);
  },
  LONG,
);

test.concurrent(
  "the database goes down, and comes back",
  async ({ expect, onTestFinished }) => {
    const { site, peer, publish, alice } = await startPair({ embedded: true }, onTestFinished);
    const [bob] = await addFollowers(site, peer, 1);
    const post = await publish("Before the outage.");
    await peer.waitFor("Create");

    // The launcher would restart Postgres at once, so it is held still.
    const web = site.processes().find(({ command }) => command.startsWith("next-server"));
    signal(site.pid, "SIGSTOP");
    onTestFinished(() => signal(site.pid, "SIGCONT"));
    const before = await bob.post(`${site.origin}/inbox`, { mention: alice });
    const postgres = site.processes().find(({ command }) => command.includes("bin/postgres"));
    signal(postgres.pid, "SIGQUIT");
    await expect.poll(async () => (await fetch(`${site.url}/api/health`)).status).toBe(503);

    const json = { accept: "application/activity+json" };
    const status = async (url: string, headers = {}) =>
      (await fetch(new URL(url, site.url), { headers })).status;
    const activity = bob.activity("Create", bob.note({ mention: alice }));
    expect({
      inbox: (await bob.send(`${site.origin}/inbox`, activity)).status,
      newSender: (await peer.actor("carol").send(`${alice}/inbox`, { type: "Follow", object: alice })).status,
      actor: await status(alice, json),
      post: await status(post.uri, json),
      outbox: await status(`${alice}/outbox`, json),
      webFinger: await status(`/.well-known/webfinger?resource=acct:nobody@${site.host}`),
      api: hasPart("api") ? await status("/api/v1/timelines/public") : 503,
      feed: await status(`${alice}/feed.xml`),
      pages: await Promise.all(["/", alice, post.uri, "/sitemap.xml"].map((page) => status(page))),
    }).toEqual({
      inbox: 503,
      newSender: 503,
      actor: 503,
      post: 503,
      outbox: 503,
      webFinger: 503,
      api: 503,
      feed: 503,
      pages: [503, 503, 503, 503],
    });

    signal(site.pid, "SIGCONT");
    await expect.poll(() => status("/api/health")).toBe(200);
    expect((await bob.send(`${site.origin}/inbox`, activity)).status).toBe(202);
    await publish("After the outage.");
    await peer.waitFor(({ object }) => object.content?.includes("After the outage."));
    const stored = async () =>
      (await site.sql("select uri from posts where uri is not null")).map(({ uri }) => uri).sort();
    await expect.poll(stored, RESUMES).toEqual([before.id, activity.object.id].sort());
    expect(site.processes()).toContainEqual(web);
  },
  LONG,
);

test.concurrent(
  "two web processes and two workers at once, and a graceful stop",
  async ({ expect, onTestFinished }) => {
    const { site, peer, publish, alice } = await startPair({ env: { QUEUE_MODE: "off" } }, onTestFinished);
    const { PORT, ...shared } = site.env;
    const workers = [1, 2].map(() => startNode([bundled("worker")], site.env));
    const other = await startSite({ env: shared });
    onTestFinished(() => Promise.all([other, ...workers].map((part) => part.stop())), 60_000);
    await Promise.all(workers.map((worker) => worker.waitFor(/worker is running/)));
    const fans = await addFollowers(site, peer, 100);

    peer.answer({ delayMs: 3000, times: 100 });
    const post = await publish("From the second process.", {}, other.url);
    await expect.poll(() => postsSent(peer)).toBe(100);
    expect((await workers[0].stop()).code).toBe(0);
    // Had it dropped its jobs, they would wait for a minute and then be sent twice.
    await expect.poll(() => openJobs(site), { timeout: 45_000 }).toBe(0);
    for (const worker of workers) expect(worker.printed.output).toContain("Delivered Create");
    expect(deliveriesOf(peer, "Create")).toHaveLength(100);
    expect(inboxesThatGot(peer, "Create").size).toBe(100);

    // Each Like goes to both web processes at once.
    const statuses = await Promise.all(
      fans.slice(0, 30).flatMap((fan) => {
        const body = JSON.stringify(fan.activity("Like", post.uri));
        const headers = { "content-type": "application/activity+json" };
        return [site.url, other.url].map(async (url) => {
          const message = { method: "POST", url: `${url}/inbox`, headers, body };
          const signed = signHeaders({ ...message, url: `${site.origin}/inbox` }, fan.key, "cavage");
          return (await peer.client.request({ ...message, headers: signed })).status;
        });
      }),
    );
    expect(new Set(statuses)).toEqual(new Set([202]));
    await expect.poll(() => openJobs(site)).toBe(0);
    expect(await site.sql("select likes_count from posts")).toEqual([{ likes_count: 30 }]);
    expect(await countRows(site, "notifications where post_id is not null")).toBe(30);
    expect(
      (await (await fetch(`${alice}/followers`, { headers: { accept: "application/activity+json" } })).json())
        .totalItems,
    ).toBe(100);
  },
  LONG,
);
