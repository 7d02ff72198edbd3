// An event that comes after the first: a repeat, an undo, an edit, a move, a suspension or a removal.
import { setTimeout as sleep } from "node:timers/promises";
import * as fc from "fast-check";
import { beforeEach, expect, test } from "vitest";
import { actorPath, actorUri } from "@/lib/accounts/address";
import { findByHandle, findByUri } from "@/lib/accounts/find";
import { follow } from "@/lib/follows/follow";
import { relationship } from "@/lib/follows/relationship";
import { addBlock } from "@/lib/moderation/blocks";
import { blockDomains, unblockDomain } from "@/lib/moderation/domains";
import { postUri } from "@/lib/posts/address";
import { findPost } from "@/lib/posts/find";
import { publishPost } from "@/lib/posts/publish";
import { getPost } from "@/lib/posts/view";
import { profilePosts } from "@/lib/timelines/lists";
import { getThread } from "@/lib/timelines/thread";
import { sampleActor } from "@/tests/support/actors";
import { posted, receive, rows, runJobs, usePeers } from "@/tests/support/federation";
import { type Json, PUBLIC } from "@/tests/support/peer";
import { misskey, snac } from "@/tests/support/peer-habits";
import { resolveActor } from "../remote/actors";
import { resolverFor } from "../resolve";
import { processActivity } from ".";

const [home, away] = await usePeers();
const bob = home.actor("bob");
const later = (minutes: number) => new Date(Date.now() + minutes * 60_000).toISOString();
const towards = async (peerActor: Json) => relationship(alice, await findByUri(peerActor.id));
const notices = async () =>
  (await rows("select type from notifications where recipient_id = $1", [alice.id])).map(({ type }) => type);
let alice: Json;
beforeEach(async () => {
  alice = await sampleActor();
  await runJobs();
});

test.each([
  ["Like", "likesCount"],
  ["Announce", "boostsCount"],
])("snac's %s and Undo, in any order and with repeats, end as the last one says", async (type, counter) => {
  const orders = fc.integer({ min: 1, max: 4 }).chain((last) => {
    const all = Array.from({ length: last + 1 }, (_, at) => at);
    return fc.tuple(fc.constant(last), fc.shuffledSubarray([...all, ...all], { minLength: all.length * 2 }));
  });
  const property = fc.asyncProperty(orders, async ([last, order]) => {
    const post = await publishPost(alice, { source: "x" });
    const act = (at: number) => snac.react(bob, type, postUri(post), at);
    await receive(...order.map((at) => (at % 2 ? snac.undo(bob, act(0), at) : act(at))));
    expect((await findPost(post.id))[counter]).toBe(last % 2 ? 0 : 1);
  });
  await fc.assert(property, { seed: 1, numRuns: 15 });
});

test.each([
  ["Like", "likes where actor_id"],
  ["Announce", "posts where author_id"],
  ["Block", "blocks where actor_id"],
  ["Follow", "follows where follower_id"],
])("a new %s outlives the last one's Undo, which may come after it or with it", async (type, table) => {
  const sender = home.actor(`redoer${type}`);
  const isOfPost = type === "Like" || type === "Announce";
  const object = isOfPost ? postUri(await publishPost(alice, { source: "x" })) : actorUri(alice);
  const act = () => sender.activity(type, object, { to: [PUBLIC] });
  const standing = async () => rows(`select uri from ${table} = $1`, [(await findByUri(sender.id)).id]);
  let last = act();
  await receive(last);
  for (let lag = -1; lag < 12; lag++) {
    const [undo, next] = [
      sender.activity("Undo", last, { published: later(type === "Follow" ? -1 : 1) }),
      act(),
    ];
    if (lag < 0) await receive(next, undo, last);
    else await Promise.all([receive(next), sleep(lag).then(() => receive(undo))]);
    expect(await standing()).toEqual([{ uri: next.id }]);
    last = next;
  }
  await receive(sender.activity("Undo", last));
  expect(await standing()).toEqual([]);
});

test("a like is taken back even when its sender can no longer read the post", async () => {
  const post = await publishPost(alice, { source: "x" });
  const like = bob.activity("Like", postUri(post));
  await receive(like);
  await addBlock(alice, await findByUri(bob.id), "block");
  await receive(bob.activity("Undo", like));
  expect((await findPost(post.id)).likesCount).toBe(0);
});

test("a Follow waits while its server answers 401, as one does that could not get our key", async () => {
  const sender = home.actor("unready");
  const follow = sender.activity("Follow", actorUri(alice));
  home.serve(sender.id, () => new Response(null, { status: 401 }));
  await expect(receive(follow)).rejects.toThrow("answered 401");
  home.serve(sender.id, sender.json);
  await receive(follow);
  expect((await towards(sender)).followedBy).toBe(true);
});

test("Misskey's second unfollow counts, and a repeat of its first does not", async () => {
  const [me, first] = [actorUri(alice), misskey.unfollow(bob, actorUri(alice), 1)];
  await receive(bob.activity("Follow", me), first, bob.activity("Follow", me), first);
  expect((await towards(bob)).followedBy).toBe(true);
  await receive(misskey.unfollow(bob, me, 2));
  expect((await towards(bob)).followedBy).toBe(false);
});

test("Block, Undo and Reject at the same moment do not deadlock", async () => {
  for (let round = 0; round < 15; round++) {
    const other = home.actor(`blocker${round}`);
    await receive(other.activity("Follow", actorUri(alice)));
    await follow(alice, await findByUri(other.id));
    await receive(other.activity("Accept", { type: "Follow", actor: actorUri(alice) }));
    await Promise.all(
      misskey
        .block(other, actorUri(alice), 1)
        .map((one) => processActivity({ activity: JSON.stringify(one) })),
    );
    expect(await towards(other)).toMatchObject({ blockedBy: true, following: false, followedBy: false });
  }
});

test("a vote counts when its content has no text", async () => {
  const poll = await publishPost(alice, {
    source: "?",
    poll: { options: ["Tea & cake", "b"], seconds: 600 },
  });
  await receive(snac.vote(bob, postUri(poll), actorUri(alice), "Tea & cake"));
  expect((await findPost(poll.id)).poll.options[0].votes).toBe(1);
  expect(await notices()).toEqual([]);
});

test("an edit that adds a mention notifies, once", async () => {
  const { json } = await posted(bob);
  const edit = bob.activity("Update", {
    ...bob.note({ mention: actorUri(alice) }),
    id: json.id,
    updated: later(1),
  });
  await receive(edit, edit);
  expect(await notices()).toEqual(["mention"]);
});

test("a post is marked as edited only if its words changed", async () => {
  const { json, id } = await posted(bob, { type: "Question", oneOf: [{ name: "a" }, { name: "b" }] });
  const oneOf = [{ name: "a", replies: { totalItems: 3 } }, { name: "b" }];
  await receive(bob.activity("Update", { ...json, oneOf, updated: later(1) }));
  expect(await findPost(id)).toMatchObject({ editedAt: null, poll: { voters: 3 } });
  await receive(bob.activity("Update", { ...json, oneOf, content: "Other words", updated: later(2) }));
  expect((await findPost(id)).editedAt).not.toBeNull();
  expect((await posted(bob, { type: "Video", updated: later(9) })).editedAt).toBeNull();
});

test.each<[Json, Json]>([
  [
    { type: "Video", mediaType: "text/markdown", content: "**Hi** <script>x</script>" },
    { html: expect.stringMatching(/^<p><strong>Hi<\/strong> <\/p>\s*$/) },
  ],
  [
    { name: "Fish & chips", summary: "<p>Fish &amp; chips</p>" },
    { warning: null, title: "Fish & chips" },
  ],
  [
    {
      summary: "Careful",
      preview: { content: "<p>In short</p>" },
      content: '<p class="p-name"><strong>T</strong></p><p>Body</p>',
    },
    { type: "Article", title: "T", warning: "Careful", summary: "In short", html: "<p>Body</p>" },
  ],
])("%j is read as it was meant", async (fields, row) => expect(await posted(bob, fields)).toMatchObject(row));

test.each(["post", "account"])("a deleted %s in the middle of a thread leaves a gap", async (what) => {
  const [root, leaver] = [await publishPost(alice, { source: "Root" }), home.actor(`leaver${what}`)];
  const middle = await posted(leaver, { inReplyTo: postUri(root) });
  const leaf = await posted(leaver, { inReplyTo: postUri(root) });
  const below = await publishPost(alice, { source: "Below", replyToId: middle.id });
  await receive(
    ...(what === "post" ? [middle.uri, leaf.uri] : [leaver.id]).map((id) => leaver.activity("Delete", id)),
  );
  expect((await getThread(undefined, root)).replies).toMatchObject([{ id: below.id, depth: 2, gapAt: 1 }]);
  expect((await getThread(undefined, await findPost(below.id))).ancestors).toMatchObject([{ id: root.id }]);
});

test.each(["a Move", "its profile", "the new account's alias"])(
  "blocks, mutes and follows go along when we learn of a move by %s",
  async (how) => {
    const name = how.replace(/\W/g, "");
    const old = home.actor(name);
    const [next, stored] = [away.actor(name, { alsoKnownAs: [old.id] }), await resolveActor(old.id)];
    const [muter, fan] = [await sampleActor(), await sampleActor()];
    await Promise.all([
      addBlock(alice, stored, "block"),
      addBlock(muter, stored, "mute"),
      follow(fan, stored),
    ]);
    old.overrides.movedTo = next.id;
    if (how === "a Move") await receive(old.activity("Move", old.id, { target: next.id }));
    else if (how === "its profile") await receive(old.activity("Update", old.json));
    else await posted(next).then(runJobs);
    const moved = await findByUri(next.id);
    expect((await relationship(alice, moved)).blocking).toBe(true);
    expect((await relationship(muter, moved)).muting).toBe(true);
    expect((await relationship(fan, moved)).requested).toBe(true);

    await follow(muter, await findByUri(old.id));
    expect((await relationship(muter, moved)).requested).toBe(true);
    const { mentionIds } = await publishPost(fan, { source: `@${old.handle}` }, resolverFor(fan));
    expect(mentionIds).toEqual([moved.id]);
  },
);

test("a move that the new account does not confirm moves nothing", async () => {
  const eve = away.actor("eve");
  await addBlock(alice, await resolveActor(eve.id), "block");
  await receive(eve.activity("Update", { ...eve.json, movedTo: bob.id }));
  expect([(await findByUri(eve.id)).movedToId, (await towards(bob)).blocking]).toEqual([null, false]);
});

test("an account that its server suspends is hidden until that is lifted, and keeps its follows", async () => {
  const [dana, owner] = [home.actor("dana"), await sampleActor({ isOwner: true })];
  const { id } = await posted(dana);
  await receive(
    dana.activity("Follow", actorUri(alice)),
    dana.activity("Update", { ...dana.json, suspended: true }),
  );
  await blockDomains(owner, [{ domain: "other.example" }]);
  await unblockDomain(owner, "other.example");
  expect(await getPost(undefined, id)).toBeUndefined();
  await receive(dana.activity("Update", dana.json));
  expect([(await getPost(undefined, id))?.id, (await towards(dana)).followedBy]).toEqual([id, true]);
});

test("a thread is started in a community, which has its own page beside a person of its name", async () => {
  const [person, group] = [
    home.actor("books"),
    home.actor("group", { type: "Group", preferredUsername: "books" }),
  ];
  const links = [person, group].map(({ id }) => ({
    rel: "self",
    type: "application/activity+json",
    href: id,
  }));
  home.serve(`/.well-known/webfinger?${new URLSearchParams({ resource: `acct:${person.handle}` })}`, {
    links,
  });
  await publishPost(alice, { title: "A title", source: `For !${person.handle}` }, resolverFor(alice));
  const [{ activity, inboxes }] = await runJobs();
  expect(inboxes).toEqual([home.inbox]);
  expect(activity.cc).toEqual([`${actorUri(alice)}/followers`, group.id]);
  expect(activity.object).toMatchObject({ name: "A title", audience: group.id, tag: [{ href: group.id }] });
  expect(activity.object.content).not.toContain("A title");

  const handle = { username: "books", host: home.host };
  expect((await resolverFor(alice)(handle)).uri).toBe(person.id);
  const found = [await findByHandle(handle), await findByHandle({ ...handle, isGroup: true })];
  expect(found.map(actorPath)).toEqual([`/@${person.handle}`, `/!${person.handle}`]);
});

test("a moderator removes and restores a post in their community, and no other", async () => {
  const [group, moderator] = [away.actor("films", { type: "Group" }), away.actor("moderator")];
  const announce = (object: Json) => receive(group.activity("Announce", object, { to: [PUBLIC] }));
  const [inside, outside] = [await posted(bob, { audience: group.id }), await posted(bob)];
  const own = await publishPost(alice, { source: `!${group.handle}` }, resolverFor(alice));
  for (const uri of [inside.uri, postUri(own)]) await announce(uri);
  const removals = [inside.uri, outside.uri, postUri(own)].map((uri) =>
    moderator.activity("Delete", uri, { summary: "" }),
  );
  const shown = async () => [
    ...(await Promise.all([inside, outside, own].map(async ({ id }) => !!(await getPost(undefined, id))))),
    (await profilePosts(undefined, await findByUri(group.id))).items.length,
  ];
  for (const removal of removals) await announce(removal);
  expect(await shown()).toEqual([false, true, true, 0]);
  for (const removal of removals) await announce(moderator.activity("Undo", removal));
  expect(await shown()).toEqual([true, true, true, 2]);
});
