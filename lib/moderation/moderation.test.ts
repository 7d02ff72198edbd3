import { expect, test } from "vitest";
import { findActor } from "@/lib/accounts/find";
import { acceptFollower, follow, removeFollower } from "@/lib/follows/follow";
import { publishPost } from "@/lib/posts/publish";
import { boost } from "@/lib/posts/reactions";
import { getPost } from "@/lib/posts/view";
import { homeTimeline } from "@/lib/timelines/lists";
import { listNotifications } from "@/lib/timelines/notifications";
import { getThread } from "@/lib/timelines/thread";
import { sampleActor } from "@/tests/support/actors";
import { useDatabase } from "@/tests/support/database";
import { addBlock } from "./blocks";
import { blockDomains, isBlockedDomain, parseDomain, unblockDomain } from "./domains";
import { setReplyHidden } from "./replies";

useDatabase({ WEB_ORIGIN: "https://example.com" });
const home = async (viewer) =>
  (await homeTimeline(viewer)).items.map((post) => (post.boostOf ?? post).source);

test("a follower sees private posts only between approval and removal", async () => {
  const [author, reader] = [await sampleActor({ approvesFollowers: true }), await sampleActor()];
  await publishPost(author, { source: "private", visibility: "followers" });
  await follow(reader, author);
  expect(await home(reader)).toEqual([]);
  await acceptFollower(author, reader);
  expect([await home(reader), (await findActor(author.id)).followersCount]).toEqual([["private"], 1]);
  await removeFollower(author, reader);
  expect([await home(reader), (await findActor(author.id)).followersCount]).toEqual([[], 0]);
});

test("a mute hides an account's posts, boosts of them and its mentions", async () => {
  const [reader, noisy, booster] = [await sampleActor(), await sampleActor(), await sampleActor()];
  await Promise.all([follow(reader, noisy), follow(reader, booster)]);
  const post = await publishPost(noisy, { source: `@${reader.username}` });
  await boost(booster, post.id);
  expect([(await home(reader)).length, (await listNotifications(reader)).items.length]).toEqual([2, 1]);
  await addBlock(reader, noisy, "mute");
  expect([await home(reader), (await listNotifications(reader)).items]).toEqual([[], []]);
  expect(await getPost(reader, post.id)).toBeDefined();
});

test("a block cuts both ways", async () => {
  const [blocker, blocked] = [await sampleActor(), await sampleActor()];
  await Promise.all([follow(blocker, blocked), follow(blocked, blocker)]);
  const { id } = await publishPost(blocker, { source: "hello" });
  await addBlock(blocker, blocked, "block");
  expect(await findActor(blocker.id)).toMatchObject({ followersCount: 0, followingCount: 0 });
  await expect(follow(blocked, blocker)).rejects.toThrow("cannot follow");
  await expect(publishPost(blocked, { source: "reply", replyToId: id })).rejects.toThrow("no such post");
});

test("a hidden reply and its branch leave the thread, for all but those involved", async () => {
  const [author, replier] = [await sampleActor(), await sampleActor()];
  const post = await publishPost(author, { source: "top" });
  const rude = await publishPost(replier, { source: "rude", replyToId: post.id });
  await publishPost(replier, { source: "kind", replyToId: post.id });
  await publishPost(replier, { source: "ruder", replyToId: rude.id });
  await expect(setReplyHidden(replier, rude.id, true)).rejects.toThrow("your own posts");
  await setReplyHidden(author, rude.id, true);
  const seen = async (viewer) =>
    (await getThread(viewer, post)).replies.map(({ source, depth }) => `${depth} ${source}`);
  expect(await seen(undefined)).toEqual(["1 kind"]);
  expect(await seen(author)).toEqual(["1 rude", "2 ruder", "1 kind"]);
});

test("a domain block covers subdomains and nothing else, and can be lifted", async () => {
  const owner = await sampleActor({ isOwner: true });
  const hosts = ["bad.example", "a.b.bad.example:8443", "notbad.example"];
  const remote = await Promise.all(hosts.map((host) => sampleActor({ host })));
  for (const actor of remote) await follow(actor, owner);
  const cutOff = () =>
    Promise.all(
      remote.map(async ({ id, uri }) => [
        await isBlockedDomain(new URL(uri)),
        !!(await findActor(id)).suspendedAt,
      ]),
    );
  await blockDomains(owner, [{ domain: "https://BAD.example./about" }]);
  expect((await cutOff()).flat()).toEqual([true, true, true, true, false, false]);
  expect((await findActor(owner.id)).followersCount).toBe(1);
  await unblockDomain(owner, "bad.example");
  expect((await cutOff()).flat()).not.toContain(true);
  await expect(blockDomains(owner, [{ domain: "example.com" }])).rejects.toThrow("its own domain");
});

test("a domain is read as people paste it", () => {
  for (const text of [" *.Bücher.example ", "@name@bücher.example", "http://xn--bcher-kva.example:80/"]) {
    expect(parseDomain(text)).toBe("xn--bcher-kva.example");
  }
  expect(() => parseDomain("b*d.example")).toThrow("is not a domain");
});
