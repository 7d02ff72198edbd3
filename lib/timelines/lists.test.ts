import pg from "pg";
import { beforeAll, expect, test, vi } from "vitest";
import { pool } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { follow } from "@/lib/follows/follow";
import { addBlock } from "@/lib/moderation/blocks";
import { sampleActor } from "@/tests/support/actors";
import { useDatabase } from "@/tests/support/database";
import { homeTimeline, profilePosts } from "./lists";

useDatabase();
let reader: Actor, quiet: Actor, busy: Actor;

beforeAll(async () => {
  [reader, quiet, busy] = [await sampleActor(), await sampleActor(), await sampleActor()];
  for (const author of [quiet, busy]) {
    await follow(reader, author);
    await pool.query(
      `insert into posts (id, type, author_id, visibility, html)
        select uuidv7(), 'Note', $1, 'public', repeat('x', 200) from generate_series(1, 2000)`,
      [author.id],
    );
  }
  await pool.query("analyze");
});

const postsIn = (plan) =>
  (plan["Relation Name"] === "posts"
    ? (plan["Actual Rows"] + (plan["Rows Removed by Filter"] ?? 0)) * plan["Actual Loops"]
    : 0) + (plan.Plans ?? []).reduce((sum, child) => sum + postsIn(child), 0);

/** How many posts Postgres reads to answer a list's first query. */
async function postsRead(list: () => Promise<{ items: unknown[] }>) {
  const spy = vi.spyOn(pg.Client.prototype, "query");
  expect((await list()).items).toHaveLength(20);
  const [{ text }, values] = spy.mock.calls.find(([{ text }]) => text.startsWith("select"));
  spy.mockRestore();
  const { rows } = await pool.query(`explain (analyze, format json) ${text}`, values);
  return postsIn(rows[0]["QUERY PLAN"][0].Plan);
}

test("a quiet author's profile reads one page of posts, however many came later", async () => {
  expect(await postsRead(() => profilePosts(reader, quiet))).toBe(21);
  expect(await postsRead(() => profilePosts(undefined, quiet))).toBe(21);
});

test("the home timeline reads one page for each followed account, and none of a muted one", async () => {
  expect(await postsRead(() => homeTimeline(reader))).toBe(42);
  await addBlock(reader, busy, "mute");
  expect(await postsRead(() => homeTimeline(reader))).toBe(21);
});
