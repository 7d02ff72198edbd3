// Request mode without Vercel Queues, and previews. vercel.test.ts runs what Vercel would.
import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { createDatabase } from "../support/database";
import { startPooler } from "../support/pooler";
import { findProgram } from "../support/programs";
import { addFollowers, countRows, deliveriesOf, inboxesThatGot, startPair } from "../support/traffic";

test("request mode migrates, federates, retries and closes polls through pgbouncer", async ({ skip }) => {
  skip(!findProgram("pgbouncer") && !process.env.CI, "pgbouncer is not installed");
  const DATABASE_URL = await startPooler(await createDatabase({ migrated: false }));
  const env = {
    DATABASE_URL,
    VERCEL: "1",
    VERCEL_ENV: "production",
    QUEUE_DRAIN_SECONDS: "1",
    CRON_SECRET: "tick",
  };
  const { site, peer, publish } = await startPair({ env });
  expect(site.processes().filter(({ command }) => command.includes("worker"))).toEqual([]);
  await addFollowers(site, peer, 100);

  // This fan-out outlasts three time limits, and one delivery needs a retry. No request comes to help.
  peer.answer({ status: 500 }, { delayMs: 1200, times: 100 });
  await publish("A long fan-out.");
  await expect.poll(() => inboxesThatGot(peer, "Create").size).toBe(100);
  expect(deliveriesOf(peer, "Create")).toHaveLength(100);

  const cron = async (secret: string, method = "GET") =>
    (await fetch(`${site.url}/api/cron`, { method, headers: { authorization: `Bearer ${secret}` } })).status;
  await publish("Tea?", { poll: { options: ["Yes", "No"], expires_in: 3600 } });
  await expect.poll(() => deliveriesOf(peer, "Create").length).toBe(200);
  await site.sql(`update posts set poll = jsonb_set(poll, '{endsAt}', to_jsonb(now())) where poll is not null;
                  update pgboss.job set start_after = now()`);
  const due = await site.sql("select id from pgboss.job where data->>'name' = 'close-poll'");
  expect(due).toHaveLength(1);
  expect([await cron("wrong"), await cron(""), await cron("tick", "POST"), await cron("tick")]).toEqual([
    401, 401, 401, 200,
  ]);
  await peer.waitFor(({ type, object }) => type === "Update" && object.closed);
  await expect
    .poll(() => site.sql("select from pgboss.job where id = any($1)", [due.map(({ id }) => id)]))
    .toEqual([]);

  expect((await fetch(`${site.url}/api/queue`, { method: "POST" })).status).toBe(404);
  expect(readdirSync(site.env.DATA_DIR)).toEqual([]);
}, 240_000);

test("a preview neither federates nor touches production's queue", async () => {
  const { site, peer, publish, alice } = await startPair();
  const [bob] = await addFollowers(site, peer, 1);
  await site.restart({ QUEUE_MODE: "off" });
  await publish("Left for production to send.");
  const waiting = "pgboss.job where data->>'name' = 'federate' and state = 'created'";

  await site.restart({ QUEUE_MODE: "", VERCEL: "1", VERCEL_ENV: "preview", CRON_SECRET: "tick" });
  const cron = async () =>
    (await fetch(`${site.url}/api/cron`, { headers: { authorization: "Bearer tick" } })).status;
  const requests = peer.requests.length;
  await expect(publish("From a preview.")).rejects.toThrow(/preview/i);
  expect((await bob.send(`${alice}/inbox`, { type: "Block", object: alice })).status).toBeGreaterThanOrEqual(
    400,
  );
  expect(await cron()).toBe(403);
  expect([await countRows(site, waiting), await countRows(site, "posts")]).toEqual([1, 1]);

  // With a copy of the database, it runs the jobs and still sends nothing.
  await site.restart({ PREVIEW_HAS_OWN_DATABASE: "true" });
  await publish("From a preview.");
  expect(await cron()).toBe(200);
  expect(await countRows(site, waiting)).toBe(0);
  expect(peer.requests).toHaveLength(requests);
}, 240_000);
