// A stranger sends every type of activity, with other people's ids planted in every field.
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { actorUri } from "@/lib/accounts/address";
import { findByUri } from "@/lib/accounts/find";
import { isRefusal } from "@/lib/config/refusal";
import { follow } from "@/lib/follows/follow";
import { postUri } from "@/lib/posts/address";
import { setPinned } from "@/lib/posts/edit";
import { findPostByUri } from "@/lib/posts/find";
import { publishPost } from "@/lib/posts/publish";
import { boost, like } from "@/lib/posts/reactions";
import { sampleActor } from "@/tests/support/actors";
import { rows, usePeers } from "@/tests/support/federation";
import { type Json, PUBLIC } from "@/tests/support/peer";
import { activityUri } from "./ids";
import { processActivity } from "./inbox";

const [home, away] = await usePeers();

const run = (activity: Json, forwarded?: true) =>
  processActivity({ activity: JSON.stringify(activity), forwarded }).then(() => activity);

/** alice is local and bob is on `home`. Between them is one of everything. */
async function makeWorld() {
  const [alice, carol] = [await sampleActor(), await sampleActor()];
  const featured = `${home.origin}/featured`;
  const [bob, group] = [home.actor("bob", { featured }), home.actor("books", { type: "Group" })];
  const send = (type: string, object: Json, rest?: Json) => run(bob.activity(type, object, rest));
  const post = async (fields?: Json) => (await send("Create", bob.note(fields))).object;
  const own = await publishPost(alice, { source: "Mine" });
  const poll = await publishPost(alice, { source: "?", poll: { options: ["a", "b"], seconds: 3600 } });
  const interactionPolicy = { canQuote: { automaticApproval: [PUBLIC] } };
  const notes = [
    await post({ interactionPolicy }),
    await post({ to: [bob.followers] }),
    await post({ audience: group.id }),
    await post({ quote: postUri(own) }),
    await post({ type: "Question", oneOf: [{ name: "x" }, { name: "y" }] }),
  ];
  const acts = [
    await send("Follow", actorUri(alice)),
    await send("Block", actorUri(carol)),
    await send("Like", postUri(own)),
    await send("Announce", postUri(own), { to: [PUBLIC] }),
    await send("Announce", notes[0].id, { to: [PUBLIC] }),
  ];
  await send("Create", { type: "Note", name: "a", inReplyTo: postUri(poll) });
  await send("Add", notes[0].id, { target: featured });
  const quoteId = (await findPostByUri(notes[0].id)).id;
  await Promise.all([setPinned(alice, own.id, true), like(alice, quoteId), boost(alice, quoteId)]);
  await follow(alice, await findByUri(bob.id));
  const [followed] = await rows("select id from follows where follower_id = $1", [alice.id]);
  const [asked, allowed] = [
    await publishPost(alice, { source: "1", quoteId }),
    await publishPost(alice, { source: "2", quoteId }),
  ];
  const stamp = home.serve("/stamp", {
    id: `${home.origin}/stamp`,
    type: "QuoteAuthorization",
    attributedTo: bob.id,
  });
  await send("Accept", activityUri("quote-request", allowed.id).href, { result: stamp });

  const local = (id: string, type: string, object?: string) => ({
    id,
    type,
    actor: object && actorUri(alice),
    object,
  });
  const [mine, me] = [local(postUri(own), "Note"), local(actorUri(alice), "Person")];
  const others = [
    ...acts,
    group.json,
    { id: stamp, type: "QuoteAuthorization" },
    { id: featured, type: "Collection" },
    { id: bob.followers, type: "Collection" },
    { id: `${home.origin}/notes/to-come`, type: "Note" },
    local(postUri(allowed), "Note"),
    local(activityUri("follow", followed.id).href, "Follow", bob.id),
    local(activityUri("quote-request", asked.id).href, "QuoteRequest", notes[0].id),
  ];
  const victim = fc.oneof(
    fc.constantFrom(bob.json, bob.json, me),
    fc.constantFrom(...notes, mine),
    fc.constantFrom(...others),
  );
  return { bob, notes, stamp, victim, me: me.id, mine: mine.id, poll: postUri(poll), allowed };
}

/** All that is not the stranger's own. Counts are left out, since her likes, votes, replies and follows count. */
const theirs = () =>
  rows(
    `with strangers as (select id from actors where starts_with(uri, $1))
     select to_jsonb(x) - '{fetched_at,followers_count}'::text[] as row from actors x where id not in (table strangers)
     union all select to_jsonb(x) - '{likes_count,boosts_count,replies_count,revised_at}'::text[]
       #- '{poll,voters}' #- '{poll,options,0,votes}' #- '{poll,options,1,votes}'
       from posts x where author_id not in (table strangers) or not starts_with(uri, $1)
     union all select to_jsonb(x) from follows x where follower_id not in (table strangers)
     union all select to_jsonb(x) from likes x where actor_id not in (table strangers)
     union all select to_jsonb(x) from votes x where actor_id not in (table strangers)
     union all select to_jsonb(x) from blocks x where actor_id not in (table strangers)
     union all select to_jsonb(x) from withdrawn x where actor_id not in (table strangers)
     order by 1`,
    [`${away.origin}/`],
  );

const SHAPES: Record<string, (them: Json, own: Json, eve: Json) => Json> = {
  link: (them) => them.id,
  object: (them, _, eve) => ({
    ...them,
    name: "Forged",
    content: "Forged",
    inbox: eve.inbox,
    updated: "2999-01-01T00:00:00Z",
  }),
  "claimed as hers": (them, own, eve) => ({
    ...SHAPES.object(them, own, eve),
    attributedTo: eve.id,
    actor: eve.id,
  }),
  "served by her": (them, own, eve) =>
    away.serve(`/copy/${crypto.randomUUID()}`, SHAPES.object(them, own, eve)),
  "link, then hers": (them, own) => [them.id, own],
  "her id, then object": (them, own, eve) => [own?.id ?? own, SHAPES.object(them, own, eve)],
  "hers, then link": (them, own) => [own, them.id],
  "two ids": (them, own) => ({
    ...(typeof own === "object" && own),
    id: own?.id ?? own,
    "@id": them.id,
    href: them.id,
  }),
};

const placesIn = (value: Json): string[][] =>
  Object.entries(value)
    .filter(([key]) => !/^(@context|type|name|content|published|preferredUsername)$/.test(key))
    .flatMap(([key, item]) => [
      [key],
      ...(typeof item === "object" ? placesIn(item).map((rest) => [key, ...rest]) : []),
    ]);

test("a stranger changes nothing of others", async () => {
  const world = await makeWorld();
  let before = await theirs();
  const honest = async (eve: Json): Promise<Record<string, () => Json>> => {
    const [old, act] = [(await run(eve.activity("Create", eve.note()))).object.id, eve.activity.bind(eve)];
    const note = () =>
      eve.note({
        inReplyTo: old,
        quote: old,
        quoteAuthorization: `${old}/stamp`,
        audience: eve.id,
        mention: eve.id,
      });
    const [target, to] = [`${eve.id}/featured`, [PUBLIC]];
    return {
      Create: () => act("Create", note()),
      vote: () => act("Create", eve.note({ name: "b", content: "", inReplyTo: world.poll })),
      Update: () => act("Update", { ...note(), id: old }),
      profile: () => act("Update", { ...eve.json, movedTo: eve.id, alsoKnownAs: [old] }),
      Delete: () => act("Delete", { id: `${old}/gone`, type: "Tombstone" }),
      Announce: () => act("Announce", note(), { to }),
      Like: () => act("Like", old),
      EmojiReact: () => act("EmojiReact", old),
      Follow: () => act("Follow", world.me),
      Block: () => act("Block", world.me),
      Flag: () => act("Flag", world.mine),
      Add: () => act("Add", old, { target }),
      Remove: () => act("Remove", old, { target }),
      Move: () => act("Move", eve.id, { target: eve.id }),
      Accept: () => act("Accept", act("Follow", eve.id), { result: `${old}/stamp` }),
      Reject: () => act("Reject", act("Follow", eve.id)),
      QuoteRequest: () => act("QuoteRequest", world.mine, { instrument: eve.note() }),
      FeatureRequest: () => act("FeatureRequest", world.me, { instrument: target }),
      ...Object.fromEntries(
        ["Follow", "Like", "Announce", "Block"].map((type) => [
          `Undo ${type}`,
          () => act("Undo", act(type, old)),
        ]),
      ),
      ...Object.fromEntries(
        ["Create", "Update", "Delete", "Like"].map((type) => [
          `relay ${type}`,
          () => act("Announce", act(type, old, { summary: "Why" }), { to }),
        ]),
      ),
    };
  };

  const plant = fc.tuple(world.victim, fc.constantFrom(...Object.keys(SHAPES)), fc.nat(3));
  let seed = 0;
  for (const name of Object.keys(await honest(away.actor("eve")))) {
    const eve = away.actor(`eve${seed}`, { type: name.startsWith("relay") ? "Group" : "Person" });
    eve.overrides.featured = `${eve.id}/featured`;
    const make = (await honest(eve))[name];
    for (const place of placesIn(make())) {
      const plants = await fc.sample(plant, { seed: ++seed, numRuns: 3 });
      // What a handler acts on gets every shape.
      if (/^(object|instrument|quoteAuthorization)$/.test(place.at(-1)))
        for (const them of [world.bob.json, world.notes[0]])
          for (const shape in SHAPES) plants.push([them, shape, 1]);
      const sent = [];
      for (const [them, shape, turn] of plants) {
        const activity = structuredClone(make());
        const holder = place.slice(0, -1).reduce((node, key) => node[key], activity);
        holder[place.at(-1)] = SHAPES[shape](them, holder[place.at(-1)], eve);
        // The door lets her speak as someone else only as a forwarder.
        const isHers = [activity.actor].flat().map((actor) => actor?.id ?? actor)[0] === eve.id;
        sent.push(`${them.id} as ${shape}`);
        await run(activity, isHers && turn > 0 ? undefined : true).catch((error) => {
          if (!isRefusal(error)) throw error;
        });
      }
      const after = await theirs();
      expect.soft(after, `${name}, with ${place.join(".")}: ${sent.join(", ")}`).toEqual(before);
      before = after;
    }
  }

  // Nor has she left anything behind that disarms them.
  const { bob, notes, stamp, allowed } = world;
  for (const id of [stamp, ...notes.map((note) => note.id)]) await run(bob.activity("Delete", id));
  for (const { id } of notes) expect((await findPostByUri(id)).deletedAt, id).not.toBeNull();
  expect((await findPostByUri(postUri(allowed))).quoteState).toBe("rejected");
});

test("an address that answers with another server's account does not act as it", async () => {
  const [dana, eve] = [home.actor("dana"), away.actor("two-faced")];
  const note = (await run(dana.activity("Create", dana.note()))).object;
  // Her key was fetched a moment ago, when this address still gave her own profile.
  away.serve(eve.id, dana.json);
  await expect(run(eve.activity("Delete", note.id))).rejects.toThrow("another server's account");
  expect((await findPostByUri(note.id)).deletedAt).toBeNull();
});

test("a relayed vote cannot replay some other activity", async () => {
  const [alice, erin, eve] = [await sampleActor(), home.actor("erin"), away.actor("relay")];
  const [old, post] = [erin.activity("Block", actorUri(alice)), await publishPost(alice, { source: "x" })];
  home.serve(old.id, old);
  await expect(
    run(eve.activity("Announce", { ...old, type: "Like", object: postUri(post) })),
  ).rejects.toThrow("no vote");
  expect(await rows("select from blocks where target_id = $1", [alice.id])).toEqual([]);
});
