import pg from "pg";
import { beforeAll, expect, test, vi } from "vitest";
import { pool } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { follow } from "@/lib/follows/follow";
import { addBlock } from "@/lib/moderation/blocks";
import { deletePost } from "@/lib/posts/delete";
import { publishPost } from "@/lib/posts/publish";
import { boost } from "@/lib/posts/reactions";
import { sampleActor } from "@/tests/support/actors";
import { useDatabase } from "@/tests/support/database";
import { homeTimeline, profilePosts } from "./lists";
import { listNotifications, unreadCount } from "./notifications";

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

const idsOf = ({ items }) => items.map(({ id }) => id);

test("the page directly above a cursor costs no more than the newest", async () => {
  const cursor = { after: "00000000-0000-0000-0000-000000000000", upwards: true };
  expect(await postsRead(() => profilePosts(reader, busy, "posts", cursor))).toBe(21);
  const { rows } = await pool.query("select id from posts where author_id = $1 order by id limit 40", [
    quiet.id,
  ]);
  const oldest = rows.map(({ id }) => id).reverse();
  const first = await homeTimeline(reader, cursor);
  const second = await homeTimeline(reader, { ...cursor, after: first.prev });
  expect([...idsOf(second), ...idsOf(first)]).toEqual(oldest);
  expect(idsOf(await homeTimeline(reader, { before: second.next }))).toEqual(idsOf(first));
});

test("a page is full, however much that is left out stands before it", async () => {
  const [author, other] = [await sampleActor(), await sampleActor()];
  const post = (by, draft = {}) => publishPost(by, { source: "Hello", ...draft });
  const kept = [(await post(author)).id, (await post(author)).id].reverse();
  for (let count = 0; count < 3; count++) {
    const { id } = await post(other);
    await boost(author, id);
    await deletePost(other, id);
  }
  expect(idsOf(await profilePosts(undefined, author, "posts", { limit: 2 }))).toEqual(kept);
  expect(idsOf(await homeTimeline(author, { limit: 2 }))).toEqual(kept);

  await post(author, { replyToId: kept[0] });
  await post(author, { visibility: "unlisted" });
  expect(idsOf(await profilePosts(undefined, author, "feed", { limit: 2 }))).toEqual(kept);
});

test("notifications about posts that can no longer be read neither count nor shorten a page", async () => {
  const [told, friend, blocker] = [await sampleActor(), await sampleActor(), await sampleActor()];
  for (const by of [friend, blocker, blocker]) await publishPost(by, { source: `@${told.username}` });
  await addBlock(blocker, told, "block");
  expect((await listNotifications(told, { limit: 1 })).items).toMatchObject([{ actorId: friend.id }]);
  expect(await unreadCount(told)).toBe(1);
});
