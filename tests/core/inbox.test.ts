import { describe, expect, test } from "vitest";
import { PUBLIC, startPeer } from "../support/peer";
import { useScene } from "./scene";

const scene = useScene();
const actor = (name: string, overrides?) => scene.peer.actor(name, overrides);
const later = (minutes: number) => new Date(Date.now() + minutes * 60_000).toISOString();
const row = async (id: string) => {
  await scene.settle();
  return (await scene.site.sql("select * from posts where id = $1", [id]))[0];
};

/** Sends an activity three times at once. */
const thrice = (from, activity) => Promise.all([1, 2, 3].map(() => from.send(scene.inbox, activity)));
async function inTurn(from, ...activities) {
  for (const activity of activities) {
    await from.send(scene.inbox, activity);
    await scene.settle();
  }
}

describe("twice, at once and out of order", () => {
  test("a Create makes one post and one notification", async () => {
    const [bob, parent] = [actor("bob"), await scene.publish("parent")];
    const note = bob.note({ inReplyTo: parent.uri, mention: scene.alice });
    await thrice(bob, bob.activity("Create", note));
    expect(await row(parent.id)).toMatchObject({ replies_count: 1 });
    expect(await scene.count("notifications where post_id = $1", [(await scene.stored(note.id)).id])).toBe(1);
  });

  test("the newest edit wins, even when it comes before the Create", async () => {
    const bob = actor("bob");
    const note = bob.note({ content: "first" });
    const edit = (content, minutes) => bob.activity("Update", { ...note, content, updated: later(minutes) });
    await inTurn(bob, edit("third", 2), bob.activity("Create", note), edit("second", 1));
    expect((await scene.stored(note.id)).html).toBe("third");
  });

  test("the newest profile wins", async () => {
    const erin = actor("erin");
    const update = (name, minutes) =>
      erin.activity("Update", { ...erin.json, name }, { published: later(minutes) });
    await inTurn(erin, update("second", 2), update("first", 1));
    expect(await scene.count("actors where uri = $1 and name = 'second'", [erin.id])).toBe(1);
  });

  test("a Delete before its Create keeps the post out", async () => {
    const bob = actor("bob");
    const note = bob.note();
    await inTurn(
      bob,
      bob.activity("Delete", { id: note.id, type: "Tombstone" }),
      bob.activity("Create", note),
    );
    expect(await scene.stored(note.id)).toMatchObject({ html: "", deleted_at: expect.any(Date) });
  });

  test.each([
    ["Like", "likes_count"],
    ["EmojiReact", "likes_count"],
    ["Announce", "boosts_count"],
  ])("%s counts once, and its Undo wins in any order", async (type, counter) => {
    const [bob, post] = [actor("bob"), await scene.publish(type)];
    const [first, early, racing] = [1, 2, 3].map(() => bob.activity(type, post.uri, { to: [PUBLIC] }));
    await thrice(bob, first);
    expect((await row(post.id))[counter]).toBe(1);
    await inTurn(bob, bob.activity("Undo", first.id), first, bob.activity("Undo", early), early);
    await Promise.all([bob.send(scene.inbox, racing), bob.deliver(scene.inbox, "Undo", racing)]);
    expect((await row(post.id))[counter]).toBe(0);
    expect(await scene.count("notifications where post_id = $1", [post.id])).toBe(0);
  });

  test("a repeated Follow is accepted again, and the old one's Undo does not end it", async () => {
    const carol = actor("carol");
    const { follow: old } = await carol.follow(scene.alice);
    const { follow: current } = await carol.follow(scene.alice);
    await scene.settle();
    await inTurn(carol, carol.activity("Undo", old));
    expect(await scene.site.sql("select uri from follows")).toEqual([{ uri: current.id }]);
    await inTurn(carol, carol.activity("Undo", carol.activity("Follow", scene.alice)));
    expect(await scene.count("follows")).toBe(0);
  });

  test("racing votes count once each, and none after the end", async () => {
    const post = await scene.publish("Which?", { poll: { options: ["a", "b"], expires_in: 600 } });
    const ballot = (voter, name) =>
      voter.activity("Create", { id: `${voter.id}#votes/${name}`, type: "Note", name, inReplyTo: post.uri });
    const [bob, carol, late] = [actor("bob"), actor("carol"), actor("late")];
    await Promise.all([
      thrice(bob, ballot(bob, "a")),
      thrice(bob, ballot(bob, "b")),
      thrice(carol, ballot(carol, "b")),
    ]);
    const { poll } = await row(post.id);
    expect([poll.options[0].votes + poll.options[1].votes, poll.voters]).toEqual([2, 2]);
    await scene.site.sql(
      `update posts set poll = jsonb_set(poll, '{endsAt}', to_jsonb($2::text)) where id = $1`,
      [post.id, later(-1)],
    );
    await inTurn(late, ballot(late, "a"));
    expect(await row(post.id)).toMatchObject({ poll: { options: poll.options }, replies_count: 0 });
  });
});

describe("only the owner", () => {
  test("changes or deletes a post, undoes a like, or edits a profile", async () => {
    const [bob, eve, own] = [actor("bob"), actor("eve"), await scene.publish("mine")];
    const note = await bob.post(scene.inbox, { content: "real" });
    const like = await bob.deliver(scene.inbox, "Like", own.uri);
    await scene.settle();
    const forged = { ...note, content: "forged", updated: later(1) };
    await inTurn(
      eve,
      ...[forged, { ...forged, attributedTo: eve.id }, { ...bob.json, name: "forged" }].map((object) =>
        eve.activity("Update", object),
      ),
      ...[note.id, bob.id, own.uri].map((id) => eve.activity("Delete", id)),
      eve.activity("Undo", like),
    );
    expect(await scene.stored(note.id)).toMatchObject({ html: "real", deleted_at: null });
    expect(await scene.count("actors where uri = $1 and name = 'bob' and deleted_at is null", [bob.id])).toBe(
      1,
    );
    expect(await row(own.id)).toMatchObject({ likes_count: 1 });
  });

  test.each(["Create", "Announce"])("vouches for an object embedded in another's %s", async (type) => {
    const [bob, eve] = [actor("bob"), actor("eve")];
    const note = bob.note({ content: "real" });
    const invented = { ...note, id: `${scene.peer.origin}/notes/never-served` };
    await inTurn(eve, eve.activity(type, { ...note, content: "forged" }), eve.activity(type, invented));
    expect((await scene.stored(note.id)).html).toBe("real");
    expect(await scene.stored(invented.id)).toBeUndefined();
  });

  test("and its readers can like or boost a private post", async () => {
    const [eve, post] = [actor("eve"), await scene.publish("quiet", { visibility: "private" })];
    await inTurn(eve, eve.activity("Like", post.uri), eve.activity("Announce", post.uri));
    expect(await row(post.id)).toMatchObject({ likes_count: 0, boosts_count: 0 });
  });
});

test("missing parents are fetched, to a bounded depth", async () => {
  const bob = actor("bob");
  const chain = [bob.note()];
  while (chain.length < 25) chain.push(bob.note({ inReplyTo: chain.at(-1).id }));
  await bob.deliver(scene.inbox, "Create", chain.at(-1));
  await scene.settle();
  const stored = await scene.site.sql("select uri, reply_to_id from posts where uri = any($1)", [
    chain.map(({ id }) => id),
  ]);
  expect(stored.map(({ uri }) => uri).sort()).toEqual(
    chain
      .slice(4)
      .map(({ id }) => id)
      .sort(),
  );
  expect(stored.filter(({ reply_to_id }) => !reply_to_id)).toMatchObject([{ uri: chain[4].id }]);
  expect(await scene.stored(chain[3].id)).toBeUndefined();
});

test("Add and Remove pin and unpin", async () => {
  const target = `${scene.peer.origin}/users/pinner/featured`;
  const pinner = actor("pinner", { featured: target });
  const note = pinner.note();
  await pinner.deliver(scene.inbox, "Add", note.id, { target });
  expect((await scene.stored(note.id)).pinned_at).not.toBeNull();
  await pinner.deliver(scene.inbox, "Remove", note.id, { target });
  expect((await scene.stored(note.id)).pinned_at).toBeNull();
});

test("a Block ends the follow, and a Flag reaches the owner once", async () => {
  const [blocker, post] = [actor("blocker"), await scene.publish("reported")];
  await blocker.follow(scene.alice);
  const block = await blocker.deliver(scene.inbox, "Block", scene.alice);
  await thrice(blocker, blocker.activity("Flag", [scene.alice, post.uri], { content: "why" }));
  expect([await scene.count("follows"), await scene.count("blocks")]).toEqual([0, 1]);
  expect(await scene.site.sql("select comment, post_ids from reports")).toEqual([
    { comment: "why", post_ids: [post.id] },
  ]);
  await blocker.deliver(scene.inbox, "Undo", block);
  expect(await scene.count("blocks")).toBe(0);
});

/** Has alice follow an account, which accepts. */
async function followed(account) {
  await scene.user.follow(`@${account.handle}`);
  const follow = await scene.peer.waitFor(({ type, object }) => type === "Follow" && object === account.id);
  await account.deliver(scene.inbox, "Accept", follow.id);
  await scene.settle();
  return follow;
}
const home = () => scene.settle().then(() => scene.user.page("/"));

test("a followed account's private posts show until it sends Reject", async () => {
  const dana = actor("dana");
  const follow = await followed(dana);
  const note = await dana.post(scene.inbox, { to: [dana.followers], content: "For my followers" });
  expect((await scene.stored(note.id)).visibility).toBe("followers");
  expect(await home()).toContain(note.content);
  await actor("eve").deliver(scene.inbox, "Reject", follow);
  expect(await home()).toContain(note.content);
  await dana.deliver(scene.inbox, "Reject", follow);
  expect(await home()).not.toContain(note.content);
});

test("a Move takes our follow along, if the new account names the old one", async () => {
  const [old, next] = [actor("old"), actor("next")];
  await followed(old);
  const move = () => inTurn(old, old.activity("Move", old.id, { target: next.id }));
  const followees = async () =>
    (await scene.site.sql("select uri from actors where id in (select followee_id from follows)")).map(
      ({ uri }) => uri,
    );
  await move();
  expect(await followees()).toEqual([old.id]);
  next.overrides.alsoKnownAs = [old.id];
  await move();
  expect(await followees()).toEqual([next.id]);
  await scene.peer.waitFor(({ type, object }) => type === "Follow" && object === next.id);
});

test("a community's post shows once, its comments thread, and our reply reaches it", async () => {
  const elsewhere = await startPeer();
  const [group, member] = [actor("community", { type: "Group" }), elsewhere.actor("member")];
  await followed(group);
  const announce = (object) => group.deliver(scene.inbox, "Announce", object, { to: [PUBLIC] });
  const link = { type: "Link", href: "https://example.com/story" };
  const page = member.note({
    type: "Page",
    name: "A title",
    attachment: [link],
    audience: group.id,
    to: [group.id, PUBLIC],
  });
  await Promise.all([announce(member.activity("Create", page)), announce(page)]);
  const comment = member.note({ inReplyTo: page.id, audience: group.id });
  await announce(member.activity("Create", comment));
  const like = member.activity("Like", page.id);
  elsewhere.serve(like.id, like);
  await scene.settle();
  await announce(like);

  expect(await home()).toContain("A title");
  const boosted =
    "select p.uri from posts b join posts p on p.id = b.boost_of_id join follows on followee_id = b.author_id";
  expect(await scene.site.sql(boosted)).toEqual([{ uri: page.id }]);
  const stored = await scene.stored(page.id);
  expect(stored).toMatchObject({
    type: "Page",
    title: "A title",
    card: { url: link.href },
    replies_count: 1,
    likes_count: 1,
  });

  const reply = await scene.publish("An answer", { in_reply_to_id: stored.id });
  for (const server of [scene.peer, elsewhere]) {
    const create = await server.waitFor(({ object }) => object.id === reply.uri);
    expect(create).toMatchObject({
      cc: expect.arrayContaining([group.id]),
      object: { inReplyTo: page.id, audience: group.id },
    });
  }

  await announce(member.activity("Delete", comment.id));
  expect((await scene.stored(comment.id)).deleted_at).toBeNull();
  elsewhere.serve(comment.id, () => new Response(null, { status: 410 }));
  await announce(member.activity("Delete", comment.id));
  expect((await scene.stored(comment.id)).deleted_at).not.toBeNull();
  await elsewhere.stop();
});

test("a blocked domain is refused at the door and never fetched", async () => {
  const blocked = await startPeer({ hostname: "127.0.0.2" });
  await scene.site.sql("insert into domain_blocks (domain) values ('127.0.0.2')");
  const mallory = blocked.actor("mallory");
  expect((await mallory.send(scene.inbox, { type: "Follow", object: scene.alice })).status).toBe(403);
  await inTurn(actor("bob"), actor("bob").activity("Announce", mallory.note().id));
  expect(blocked.requests).toEqual([]);
  await blocked.stop();
});
