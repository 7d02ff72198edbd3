import { hash } from "node:crypto";
import * as fc from "fast-check";
import { beforeAll, expect, test, vi } from "vitest";
import { db, pool } from "@/lib/db";
import { newId } from "@/lib/db/columns";
import type { Actor } from "@/lib/db/schema/actors";
import { type Post, posts } from "@/lib/db/schema/posts";
import { sharedAddress } from "@/lib/edge/visitor";
import { sampleActor } from "@/tests/support/actors";
import { useDatabase } from "@/tests/support/database";
import { share } from ".";
import { hashScripts } from "./scripts";
import { versionOf } from "./version";

useDatabase();
let alice: Actor, bob: Actor, post: Post;
beforeAll(async () => {
  [alice, bob] = [await sampleActor(), await sampleActor({ host: "b.example" })];
  const poll = {
    multiple: false,
    options: [{ title: "Tea", votes: 0 }],
    voters: 0,
    endsAt: null,
    closed: false,
  };
  [post] = await db
    .insert(posts)
    .values({ type: "Question", authorId: alice.id, visibility: "public", poll })
    .returning();
  await pool.query("insert into post_tags values ('猫', $1)", [post.id]);
});

const run = (text: string) =>
  pool.query(text.replace(/:(alice|bob|post)\b/g, (_, name) => `'${{ alice, bob, post }[name].id}'`));
const change = () => run("update posts set html = gen_random_uuid() where id = :post");
const remotePost = (visibility, columns = "", values = "") =>
  `insert into posts (id, type, author_id, uri, visibility ${columns})
    values (gen_random_uuid(), 'Note', :bob, gen_random_uuid(), '${visibility}' ${values})`;

test.each([
  [
    "insert into posts (id, type, author_id, visibility) values (gen_random_uuid(), 'Note', :alice, 'public')",
    "site",
  ],
  ["update posts set html = 'Edited' where id = :post", "site"],
  ["update posts set quote_state = 'rejected' where id = :post", "site"],
  ["update posts set poll = jsonb_set(poll, '{closed}', 'true') where id = :post", "site"],
  ["update actors set suspended_at = now(), followers_count = 7 where id = :bob", "site"],
  ["insert into blocks values (gen_random_uuid(), 'block', :alice, :bob)", "site"],
  ["insert into domain_blocks values ('c.example')", "site"],
  ["insert into site_settings (name) values ('Another name')", "site"],
  [remotePost("public"), "remote"],
  [remotePost("unlisted", ", reply_to_id", ", :post"), "remote replies"],
  [remotePost("public", ", tags", ", '{cats}'"), "remote tags"],
  [remotePost("public", ", boost_of_id", ", :post"), "remote"],
  ["insert into follows values (gen_random_uuid(), :bob, :alice, null, true)", "follows"],
  [remotePost("direct"), ""],
  ["insert into likes (id, post_id, actor_id) values (gen_random_uuid(), :post, :bob)", ""],
  [
    "update posts set poll = jsonb_set(poll, '{options,0,votes}', '1') || '{\"voters\": 1}' where id = :post",
    "",
  ],
  ["update actors set fetched_at = now() where id = :bob", ""],
  ["delete from posts where author_id = :bob", "site"],
])("change %# moves the right topics", async (statement, expected) => {
  const topics = ["site", "remote", "replies", "tags", "follows"] as const;
  const read = () => Promise.all(topics.map((topic) => versionOf([topic])));
  const before = await read();
  await run(statement);
  const moved = (await read()).flatMap((version, index) => (version > before[index] ? topics[index] : []));
  expect(moved, statement).toEqual(expected === "site" ? topics : expected.split(" ").filter(Boolean));
});

test("a writer waits for no other, and counts only once it commits", async () => {
  const [client, start] = [await pool.connect(), await versionOf([])];
  await client.query("begin; insert into domain_blocks values ('d.example'), ('e.example')");
  await change();
  expect(await versionOf([])).toBe(start + 1);
  await client.query("commit");
  client.release();
  expect(await versionOf([])).toBe(start + 2);
});

const maker = (status = 200) => vi.fn(async () => ({ status, headers: {}, body: newId() }));

test("many at once share one copy, until a change", async () => {
  const make = maker();
  const crowd = async () =>
    new Set(
      (await Promise.all(Array.from({ length: 50 }, () => share({ form: "page", address: "/" }, make)))).map(
        ({ etag }) => etag,
      ),
    );
  const first = await crowd();
  expect([first.size, await crowd()]).toEqual([1, first]);
  await change();
  expect(await crowd()).not.toEqual(first);
  expect(make).toHaveBeenCalledTimes(2);
  await share({ form: "json", address: "/" }, make);
  expect(make).toHaveBeenCalledTimes(3);
});

test("whoever asks after a change does not get the copy that was begun before it", async () => {
  const subject = { form: "page", address: "/slow" } as const;
  const [begun, finish] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
  const early = share(subject, async () => {
    begun.resolve();
    await finish.promise;
    return { headers: {}, body: "old" };
  });
  await begun.promise;
  await change();
  const late = share(subject, async () => ({ headers: {}, body: "new" }));
  await versionOf([]);
  finish.resolve();
  expect([String((await early).body), String((await late).body)]).toEqual(["old", "new"]);
});

test("only a real address with a lasting answer is kept", async () => {
  async function isKept(address, status?) {
    const make = maker(status);
    for (const _ of [1, 2]) await share({ form: "page", address }, make);
    return make.mock.calls.length === 1;
  }
  for (const real of ["/@a", `/@a?before=${post.id}`, "/@a/outbox?cursor=", "/tags/%E7%8C%AB"])
    expect(await isKept(real), real).toBe(true);
  for (const madeUp of [
    "/@A",
    "/@%61",
    `/@a?before=${newId()}`,
    "/@a?after=x",
    "/tags/dogs",
    "/tags/%e7%8c%ab",
    "/tags/%00",
  ])
    expect(await isKept(madeUp), madeUp).toBe(false);
  expect([await isKept("/@b", 404), await isKept("/@b", 500), await isKept("/@b", 410)]).toEqual([
    false,
    false,
    true,
  ]);
});

test("an address keeps only the parameters that its page reads", () => {
  const address = (path) => sharedAddress(new URL(path, "https://a.example"));
  expect(address("/%40alice?utm_source=x&before=1&before=2&after=3")).toBe("/@alice?before=1");
  expect(address("/?people=2&before=")).toBe("/?people=2");
  for (const path of ["/search", "/login", "/settings", "/oauth/authorize", "/@alice/inbox", "//b.example"])
    expect(address(`https://a.example${path}`), path).toBeUndefined();
});

test("only scripts that bore the nonce get a hash, and the nonce is gone", () => {
  const nonce = newId();
  const code = fc
    .string({ minLength: 1 })
    .map((text) => `run(${JSON.stringify(text).replaceAll("<", "\\u003c")})`);
  const script = fc.record({ code, isOurs: fc.boolean(), attribute: fc.constantFrom("", ' id="a"') });
  const property = fc.property(fc.array(script), (scripts) => {
    const page = scripts.map(({ code, isOurs, attribute }) =>
      isOurs
        ? `<script nonce="${nonce}"${attribute}>ours("${nonce}");${code}</script>`
        : `<script>theirs();${code}</script>`,
    );
    const { html, hashes } = hashScripts(page.join(""), nonce);
    expect(html).not.toContain(nonce);
    for (const { code } of scripts) expect(html).toContain(code);
    for (const [, text] of html.matchAll(/<script[^>]*>(.*?)<\/script>/gs))
      expect(hashes.includes(hash("sha256", text, "base64"))).toBe(!text.includes("theirs();"));
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
