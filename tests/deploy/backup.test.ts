import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { expect, test } from "vitest";
import { createDatabase, query, tempDir } from "../support/database";
import { addFollowers, startPair } from "../support/traffic";

/** A digest of each table's rows. */
async function contents(url: string) {
  const tables = await query(url, "select tablename from pg_tables where schemaname = 'public'");
  const names = [...tables.map(({ tablename }) => tablename), "pgboss.job"];
  const digest = (name) =>
    `select '${name}' as name, md5(string_agg(t::text, '' order by t::text)) from ${name} t`;
  return query(url, `${names.map(digest).join(" union all ")} order by 1`);
}

test("a backup moves a site from the embedded database to DATABASE_URL, with nothing changed", async () => {
  const { site, peer, user, publish, alice } = await startPair({ embedded: true });
  const [bob] = await addFollowers(site, peer, 1);
  const image = sharp({ create: { width: 8, height: 8, channels: 3, background: "teal" } });
  const upload = await user.upload(await image.png().toBuffer());
  const picture = await (await fetch(site.url + upload.url)).bytes();
  const post = await publish("Quotes \" ' \\ {braces}, a\u2028separator,\na line, NULL and 🦊", {
    media_ids: [upload.id],
  });
  const reply = await bob.post(`${site.origin}/inbox`, { mention: alice, inReplyTo: post.uri });
  await expect.poll(() => site.sql("select from posts where uri = $1", [reply.id])).toHaveLength(1);
  const { publicKey } = await bob.fetch(alice);

  await site.restart({ QUEUE_MODE: "off" });
  await publish("Still in the queue.");
  await site.sql(
    `insert into kv (key, value) values ('{odd}', 'null'), ('{big}', '12345678901234567890.10')`,
  );
  const folder = tempDir("backups ");
  const file = join(folder, "site.tar.gz");
  expect(await site.cli(["backup", file])).toMatchObject({ code: 0, stderr: "" });
  const before = await contents(site.databaseUrl);
  expect([readdirSync(folder), statSync(file).mode & 0o077]).toEqual([["site.tar.gz"], 0]);
  expect((await site.cli(["backup", file])).stderr).toContain("already exists");
  expect((await site.cli(["restore", file])).stderr).toContain("already has accounts");
  expect(await contents(site.databaseUrl)).toEqual(before);
  await site.stop();

  // The new database belongs to an ordinary role, as a hosted one does.
  const url = new URL(await createDatabase({ migrated: false }));
  const name = url.pathname.slice(1);
  await query(
    url.href,
    `create role ${name} login password '${url.password}'; alter database ${name} owner to ${name}`,
  );
  url.username = name;
  Object.assign(site.env, { DATABASE_URL: url.href, DATA_DIR: tempDir() });
  const cutShort = join(folder, "cut.tar.gz");
  writeFileSync(cutShort, readFileSync(file).subarray(0, -200));
  expect((await site.cli(["restore", cutShort])).stderr).toMatch(
    /^Error: .* cannot be read as a backup: .*\n$/,
  );
  expect(await site.cli(["restore", file])).toMatchObject({ code: 0, stderr: "" });
  expect(await contents(url.href)).toEqual(before);

  await site.restart({ QUEUE_MODE: "" });
  await peer.waitFor(({ object }) => object.content?.includes("Still in the queue."));
  expect((await bob.fetch(alice)).publicKey).toEqual(publicKey);
  expect(await (await fetch(site.url + upload.url)).bytes()).toEqual(picture);
  await publish("Counted by the triggers.");
  expect(await site.sql("select posts_count from actors where is_owner")).toEqual([{ posts_count: 3 }]);
}, 240_000);
