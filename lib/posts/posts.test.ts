import { expect, test } from "vitest";
import { findActor } from "@/lib/accounts/find";
import { pool } from "@/lib/db";
import { follow } from "@/lib/follows/follow";
import { listNotifications } from "@/lib/timelines/notifications";
import { sampleActor } from "@/tests/support/actors";
import { useDatabase } from "@/tests/support/database";
import { deletePost } from "./delete";
import { draftOf, editPost, setPinned } from "./edit";
import { vote } from "./polls";
import { publishPost } from "./publish";
import { boost, like } from "./reactions";
import { getPost } from "./view";

useDatabase();
const poll = { options: ["a", "b"], seconds: 600 };
const jobsFor = async (postId: string) =>
  (
    await pool.query(
      "select data->'payload'->>'kind' as kind from pgboss.job where data->'payload'->>'postId' = $1",
      [postId],
    )
  ).rows;

test("a double submit makes one post and one job", async () => {
  const author = await sampleActor();
  const [a, b] = await Promise.all(
    [1, 2].map(() => publishPost(author, { source: "once", idempotencyKey: "key" })),
  );
  expect(a.id).toBe(b.id);
  expect(await jobsFor(a.id)).toEqual([{ kind: "post-created" }]);
  expect((await findActor(author.id)).postsCount).toBe(1);
});

test("a post is not saved when its job cannot be", async () => {
  const author = await sampleActor();
  await pool.query("alter table pgboss.job add constraint refuse check (false) not valid");
  await expect(publishPost(author, { source: "lost" })).rejects.toThrow();
  await pool.query("alter table pgboss.job drop constraint refuse");
  expect((await pool.query("select from posts where author_id = $1", [author.id])).rowCount).toBe(0);
});

test.each([
  [{ source: " " }, "has no text"],
  [{ source: "x".repeat(5001) }, "Give it a title"],
  [{ source: "x", title: "t", poll }, "not both"],
  [{ source: "x", poll: { ...poll, options: ["a", "a"] } }, "must all differ"],
  [{ source: "x", poll: { ...poll, options: ["a", ""] } }, "2 to 10 options"],
  [{ source: "x", language: "not a language" }, "language: is not"],
  [{ source: "x", replyToId: "nonsense" }, "no such post"],
])("a bad draft is refused with its cause (%#)", async (draft, cause) => {
  await expect(publishPost(await sampleActor(), draft)).rejects.toThrow(cause);
});

test("a limit counts characters, not UTF-16 units", async () => {
  expect((await publishPost(await sampleActor(), { source: "🙂".repeat(5000) })).type).toBe("Note");
});

test("only the author edits, pins or deletes", async () => {
  const [author, other] = [await sampleActor(), await sampleActor()];
  const { id } = await publishPost(author, { source: "mine" });
  for (const act of [
    () => editPost(other, id, { source: "x" }),
    () => setPinned(other, id, true),
    () => deletePost(other, id),
  ]) {
    await expect(act()).rejects.toThrow("Only its author");
  }
});

test("saving a post's own draft changes nothing but its edit time", async () => {
  const author = await sampleActor();
  const post = await publishPost(author, {
    source: "Text #inline",
    title: "T",
    tags: ["extra"],
    language: "en_gb",
  });
  expect(draftOf(post)).toMatchObject({ tags: ["extra"], summary: undefined, language: "en-GB" });
  expect(await editPost(author, post.id, draftOf(post))).toEqual({ ...post, editedAt: expect.any(Date) });
});

test("racing votes count once; an edit keeps them unless the options change", async () => {
  const [author, voter] = [await sampleActor(), await sampleActor()];
  const { id } = await publishPost(author, { source: "Which?", poll });
  await Promise.allSettled([0, 1, 0, 1].map((choice) => vote(voter, id, [choice])));
  const total = ({ poll }) => [poll.voters, poll.options[0].votes + poll.options[1].votes];
  expect(total(await editPost(author, id, { source: "Which one?", poll }))).toEqual([1, 1]);
  expect(
    total(await editPost(author, id, { source: "Which?", poll: { ...poll, options: ["c", "d"] } })),
  ).toEqual([0, 0]);
  await expect(vote(voter, id, [0, 1])).rejects.toThrow("one choice");
  await expect(vote(voter, id, [2])).rejects.toThrow("Choose one");
});

test("a delete takes the post's text, counts and notifications with it", async () => {
  const [author, other] = [await sampleActor(), await sampleActor()];
  await follow(other, author);
  const post = await publishPost(author, { source: "parent" });
  const reply = await publishPost(other, { source: "secret", replyToId: post.id });
  await Promise.all([like(other, post.id), boost(other, post.id)]);
  const types = async () => (await listNotifications(author)).items.map(({ type }) => type).sort();
  expect(await types()).toEqual(["boost", "follow", "like", "reply"]);
  await deletePost(other, reply.id);
  expect(await types()).toEqual(["boost", "follow", "like"]);
  expect(await getPost(undefined, post.id)).toMatchObject({ repliesCount: 0, likesCount: 1, boostsCount: 1 });
  expect(JSON.stringify((await pool.query("select * from posts")).rows)).not.toContain("secret");
});
