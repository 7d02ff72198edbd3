import { expect, test } from "vitest";
import { follow, unfollow } from "@/lib/follows/follow";
import { addBlock, removeBlock } from "@/lib/moderation/blocks";
import { deletePost } from "@/lib/posts/delete";
import { editPost, setPinned } from "@/lib/posts/edit";
import { publishPost } from "@/lib/posts/publish";
import { boost, like, unboost, unlike } from "@/lib/posts/reactions";
import { sampleActor } from "@/tests/support/actors";
import { posted, rows, runJobs, usePeers } from "@/tests/support/federation";

const [home] = await usePeers();
const bob = home.actor("bob");

/** Takes the waiting changes, and gives the milliseconds between their starts. */
async function gaps() {
  const jobs = await rows(
    "select start_after from pgboss.job where data->>'name' = 'federate' order by created_on",
  );
  await runJobs();
  return jobs.slice(1).map((job, index) => job.start_after - jobs[index].start_after);
}

test.each([
  ["Like", (me, post) => like(me, post.id), (me, post) => unlike(me, post.id)],
  ["Announce", (me, post) => boost(me, post.id), (me, post) => unboost(me, post.id)],
  ["Follow", (me, post) => follow(me, post.author), (me, post) => unfollow(me, post.author)],
  [
    "Block",
    (me, post) => addBlock(me, post.author, "block"),
    (me, post) => removeBlock(me, post.author, "block"),
  ],
])("a %s and its Undo leave a second apart, and the Undo ends its retries", async (type, act, undo) => {
  const [alice, post] = [await sampleActor(), await posted(bob)];
  for (const step of [act, undo, act]) await step(alice, post);
  expect((await gaps()).map((gap) => gap >= 1000)).toEqual([true, true]);
  const kept = await rows("select type from outgoing where sender_id = $1 order by id", [alice.id]);
  expect(kept).toEqual([{ type: "Undo" }, { type }]);
});

test("so do the changes to a post, while other posts do not wait", async () => {
  const alice = await sampleActor();
  const { id } = await publishPost(alice, { source: "a" });
  await editPost(alice, id, { source: "b" });
  await setPinned(alice, id, true);
  await deletePost(alice, id);
  await publishPost(alice, { source: "c" });
  const waiting =
    "select from pgboss.job where data->'payload'->>'kind' = 'post-created' and start_after > created_on";
  expect(await rows(waiting)).toEqual([]);
  expect((await gaps()).slice(0, 3).map((gap) => gap >= 1000)).toEqual([true, true, true]);
});
