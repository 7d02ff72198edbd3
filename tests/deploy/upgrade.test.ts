// released/backup.tar.gz was written by version 0.1.0 (commit bb369b3), and must never be made anew. It holds sample
// accounts, whose keys guard nothing. Its jobs were then set a month back, and its session made to last.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { extract } from "tar";
import { expect, onTestFinished, test } from "vitest";
import { hasPart } from "@/lib/config/parts";
import { freePort } from "@/scripts/support/ports";
import { createDatabase, query, tempDir } from "../support/database";
import { startPeer } from "../support/peer";
import { startNode } from "../support/processes";
import { bundled } from "../support/scripts";
import { startSite } from "../support/site";
import { countRows } from "../support/traffic";
import { asUser } from "../support/user";
import { cookie, origin, peerPort, token } from "./released/secrets.json";

const BACKUP = join(import.meta.dirname, "released/backup.tar.gz");
const KINDS = "bot bot-schedule clean-up close-poll deliver federate fetch-parent import inbox link-card";

/** Restores the backup, and checks that each of its tables has all its rows. */
async function restore(DATABASE_URL: string) {
  const [env, folder] = [{ DATABASE_URL, DATA_DIR: tempDir() }, tempDir()];
  expect(await startNode([bundled("cli"), "restore", BACKUP], env).done).toMatchObject({
    code: 0,
    stderr: "",
  });
  await extract({ file: BACKUP, cwd: folder });
  const read = (path: string) => readFileSync(join(folder, path), "utf8");
  for (const table of Object.keys(JSON.parse(read("waypost.json")).tables)) {
    const rows = read(`tables/${table}.jsonl`).split("\n").length - 1;
    expect((await query(DATABASE_URL, `select from ${table}`)).length, table).toBeGreaterThanOrEqual(rows);
  }
  return { env, folder };
}

test("the released backup goes into a site that has been started, but has no accounts", async () => {
  const url = await createDatabase();
  await query(url, "create table not_ours as select 1 as one");
  await restore(url);
  expect(await query(url, "select one from not_ours")).toEqual([{ one: 1 }]);
  const again = await startNode([bundled("cli"), "restore", BACKUP], { DATABASE_URL: url }).done;
  expect(again.stderr).toContain("already has accounts");
  expect(await query(url, "select from users")).toHaveLength(2);
});

test("today's code restores the released backup, shows it, and finishes its jobs", async () => {
  const { env, folder } = await restore(await createDatabase({ migrated: false }));
  const waiting = await query(env.DATABASE_URL, "select id, data->>'name' as name from pgboss.job");
  expect(waiting.map(({ name }) => name)).toEqual(expect.arrayContaining(KINDS.split(" ")));
  // Clean-up rightly removes activities after two weeks, and old remote posts, however old this backup is.
  await query(env.DATABASE_URL, "update outgoing set created_at = now()");
  const PORT = String(await freePort());
  const peer = await startPeer({
    port: peerPort,
    anySpelling: true,
    hosts: { [new URL(origin).host]: `http://127.0.0.1:${PORT}` },
  });
  const [bob, carol] = [peer.actor("bob"), peer.actor("carol")];
  bob.note({ id: `${peer.origin}/notes/parent`, content: "<p>The unknown post</p>" });
  peer.serve(
    "/page",
    () => new Response("<title>A linked page</title>", { headers: { "content-type": "text/html" } }),
  );
  const site = await startSite({
    env: { ...env, PORT, WEB_ORIGIN: "", EXAMPLE_BOTS: "true", REMOTE_POST_DAYS: "10000" },
  });
  onTestFinished(() => site.stop().then(() => peer.stop()), 60_000);

  // The jobs of a part that is left out are kept, and never run.
  const partOf = { bot: "bots", "bot-schedule": "bots", import: "transfer" };
  const due = waiting.filter(({ name }) => !partOf[name] || hasPart(partOf[name]));
  const left = () =>
    site.sql("select data, output from pgboss.job where id = any($1)", [due.map(({ id }) => id)]);
  await expect.poll(left).toEqual([]);
  for (const words of ["Waiting to be delivered", "Waiting to be sent"]) {
    await peer.waitFor(({ type, object }) => type === "Create" && object.content.includes(words));
  }
  await peer.waitFor(({ type, object }) => type === "Update" && object.closed);
  if (hasPart("transfer")) await peer.waitFor(({ type, object }) => type === "Follow" && object === carol.id);
  // A migration asks for every remote account to be fetched again.
  await expect
    .poll(() => countRows(site, "actors where uri is not null and coalesce(fetched_at, 'epoch') = 'epoch'"))
    .toBe(0);
  for (const words of [
    "Waiting in the inbox",
    "The unknown post",
    ...(hasPart("bots") ? ["You rolled"] : []),
  ]) {
    expect(await countRows(site, `posts where html like '%${words}%'`), words).toBe(1);
  }

  const page = async (path: string, headers = {}) => (await fetch(site.url + path, { headers })).text();
  const [visitor, owner] = [await page("/@alice"), await page("/@alice", { cookie })];
  const shown = [
    "A note with a",
    "A picture",
    "A video",
    "A sound",
    "An article",
    "Coffee",
    "A warning",
    "An edited post",
    "A linked page",
    "for unlisted",
  ];
  expect(shown.filter((words) => !visitor.includes(words))).toEqual([]);
  expect(visitor).not.toMatch(/A deleted post|for followers|A direct post/);
  expect(owner).toContain("A post for followers");
  const notified = await page("/notifications", { cookie });
  const received = [
    "A remote reply",
    "A remote article",
    "A remote question",
    "A remote page",
    "A local reply",
  ];
  expect(received.filter((words) => !notified.includes(words))).toEqual([]);

  const keys = [...new Set(visitor.match(/(?<=\/media\/)[\w-]{36}\.\w+/g))];
  expect(keys.length).toBeGreaterThanOrEqual(7);
  for (const key of keys) {
    const served = await (await fetch(`${site.url}/media/${key}`)).arrayBuffer();
    expect(Buffer.from(served).equals(readFileSync(join(folder, "media", key))), key).toBe(true);
  }
  expect(await site.sql("select followers_count from actors where is_owner")).toEqual([
    { followers_count: 2 },
  ]);
  expect(await site.tokenOwner(token)).toBe("alice");
  await asUser(site, "alice", cookie).publish("After the upgrade");
  await peer.waitFor(({ object }) => object.content?.includes("After the upgrade"));
});
