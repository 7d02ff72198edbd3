import { beforeEach, expect, test } from "vitest";
import { actorUri } from "@/lib/accounts/address";
import { findByUri } from "@/lib/accounts/find";
import { limits } from "@/lib/config/site";
import { countUse, setValue } from "@/lib/db/kv";
import { follow } from "@/lib/follows/follow";
import { findPost, findPostByUri } from "@/lib/posts/find";
import { pinnedPosts, profilePosts } from "@/lib/timelines/lists";
import { getThread } from "@/lib/timelines/thread";
import { sampleActor } from "@/tests/support/actors";
import { posted, receive, rows, runJobs, usePeers } from "@/tests/support/federation";
import { type Json, PUBLIC } from "@/tests/support/peer";
import { resolveActor } from "../remote/actors";
import { wantProfile, wantThread } from "./request";

const [home, away] = await usePeers();
const [bob, carol] = [home.actor("bob"), away.actor("carol")];
const collection = (fields: Json) => home.serve(`/${crypto.randomUUID()}`, fields);
const uris = (posts: Json[]) => posts.map((post) => (post.boostOf ?? post).uri);
const told = () => rows("select type from notifications where recipient_id = $1", [alice.id]);
let alice: Json;
beforeEach(async () => {
  alice = await sampleActor();
  await rows("delete from kv where key[1] = 'rate'");
});

async function opened(post: Json) {
  expect(await wantThread(alice, post)).toBe(true);
  await runJobs();
  return getThread(alice, await findPost(post.id), undefined, 200);
}

test("a follow brings counts, pins and recent posts, from their own ids, and tells nobody", async () => {
  const dana = home.actor("dana");
  const [pin, recent] = [dana.note(), dana.note({ content: "Real", mention: actorUri(alice) })];
  const invented = { ...recent, id: `${home.origin}/never-served` };
  const first = collection({
    orderedItems: [{ ...recent, content: "Forged" }, invented, carol.note()].map((object) =>
      dana.activity("Create", object),
    ),
  });
  Object.assign(dana.overrides, {
    outbox: collection({ totalItems: 120, first }),
    followers: collection({ totalItems: 34 }),
    following: { totalItems: 5 },
    featured: collection({ orderedItems: [pin, bob.note().id] }),
  });
  await follow(alice, await resolveActor(dana.id));
  await runJobs();
  const stored = await findByUri(dana.id);
  expect(stored).toMatchObject({ postsCount: 120, followersCount: 34, followingCount: 5 });
  expect(uris(await pinnedPosts(alice, stored))).toEqual([pin.id]);
  expect(uris((await profilePosts(alice, stored)).items).sort()).toEqual([pin.id, recent.id].sort());
  expect((await findPostByUri(recent.id)).html).toBe("Real");
  expect(await told()).toEqual([]);
  // Its own delivery was only late.
  await receive(dana.activity("Create", recent));
  expect(await told()).toEqual([{ type: "mention" }]);
  expect(await wantProfile(alice, stored)).toBe(false);
});

test("a community's page fills with its members' posts", async () => {
  const group = home.actor("books", { type: "Group" });
  const [page, elsewhere] = [carol.note({ type: "Page", name: "Title", audience: group.id }), carol.note()];
  const orderedItems = [page, elsewhere].map((post) =>
    group.activity("Announce", carol.activity("Create", post), { to: [PUBLIC] }),
  );
  group.overrides.outbox = collection({ orderedItems });
  const stored = await resolveActor(group.id);
  expect([await wantProfile(undefined, stored), await wantProfile(alice, stored)]).toEqual([false, true]);
  await runJobs();
  expect(uris((await profilePosts(alice, stored)).items)).toEqual([page.id]);
});

test("opening a thread brings its replies at any server, its counts and its poll", async () => {
  const options = (a: number) => [{ name: "a", replies: { totalItems: a } }, { name: "b" }];
  const root = await posted(bob, { type: "Question", oneOf: options(0) });
  const id = `${away.origin}/notes/reply`;
  const deep = bob.note({ inReplyTo: id });
  const reply = carol.note({ id, inReplyTo: root.uri, replies: { first: { items: [deep.id] } } });
  const stray = carol.note();
  const next = collection({ items: [{ ...reply, content: "Forged" }, stray.id, `${away.origin}/gone`] });
  const totals = { likes: { totalItems: 7 }, shares: { totalItems: 2 } };
  bob.note({
    ...root.json,
    ...totals,
    oneOf: options(10),
    closed: true,
    replies: { first: { items: [], next } },
  });
  expect(await wantThread(undefined, root)).toBe(false);
  expect((await opened(root)).replies).toMatchObject([
    { uri: id, html: reply.content },
    { uri: deep.id, depth: 2 },
  ]);
  expect(await findPost(root.id)).toMatchObject({
    likesCount: 7,
    boostsCount: 2,
    editedAt: null,
    poll: { voters: 10, closed: true },
  });
  expect(await findPostByUri(stray.id)).toBeUndefined();
  expect(await wantThread(alice, root)).toBe(false);
});

test("a circular collection is read once, and an endless one to the limit", async () => {
  const [circle, endless] = [`${home.origin}/circle`, `${home.origin}/endless`];
  home.serve(circle, { items: [], next: circle });
  home.serve(endless, () => ({ items: [], next: `${endless}?${crypto.randomUUID()}` }));
  for (const next of [circle, endless]) await opened(await posted(bob, { replies: { first: { next } } }));
  const reads = (url: string) => home.requests.filter((request) => request.url.startsWith(url)).length;
  expect([reads(circle), reads(endless)]).toEqual([1, limits.backfill.pagesPerCollection - 1]);
});

test("a thread stops at its limits of depth and size", async () => {
  const at = (depth: number) => `${home.origin}/chain/${depth}`;
  const link = (depth: number) => ({
    id: at(depth),
    inReplyTo: depth ? at(depth - 1) : null,
    replies: { items: [at(depth + 1)] },
  });
  for (let depth = 1; depth < 15; depth++) bob.note(link(depth));
  expect((await opened(await posted(bob, link(0)))).replies).toHaveLength(limits.backfill.threadDepth);
  const id = `${home.origin}/wide`;
  const items = Array.from({ length: 110 }, () => bob.note({ inReplyTo: id }).id);
  expect((await opened(await posted(bob, { id, replies: { items } }))).replies).toHaveLength(
    limits.backfill.threadPosts - 1,
  );
});

test("a host that has had its share is not asked", async () => {
  const post = await posted(carol);
  await countUse(["backfill", away.host], 3600);
  await setValue(["rate", "backfill", away.host], limits.backfill.fetchesPerHostPerHour, 3600);
  const before = away.requests.length;
  await opened(post);
  expect(away.requests).toHaveLength(before);
});
