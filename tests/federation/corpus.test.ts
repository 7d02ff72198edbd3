// Replays real documents of other servers, from ../shared/corpus. Every file there needs a case here.
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { type Json, PUBLIC } from "../support/peer";
import { idOf, listOf } from "../support/peer-client";
import { authorOf, expectActor, expectPost } from "./expectations";
import { type Local, startLocal } from "./local";
import { corpusFiles, readCorpus, type Stage, stage } from "./replay";

let local: Local;
const sql = (text: string, ...values: unknown[]) => local.site.sql(text, values);
const postAt = async (uri: string) => (await sql("select * from posts where uri = $1", uri))[0];
const ACTOR = "(select id from actors where uri = $1)";

type Roles = (original: Json) => Record<string, string> | Promise<Record<string, string>>;
const cases = new Map<string, { effect: string; run(at: Stage): Promise<unknown>; roles?: Roles }>();

function replay(effect: string, files: string, run: (at: Stage) => Promise<unknown>, roles?: Roles) {
  for (const name of files.trim().split(/\s+/)) {
    if (cases.has(`${name}.json`)) throw new Error(`${name} has two cases.`);
    cases.set(`${name}.json`, { effect, run, roles });
  }
}

/** What an activity is about, inside an Undo or not. */
const subjectOf = ({ object }: Json): string => object.object ?? object;
const aboutAlice: Roles = (json) => ({ [subjectOf(json)]: local.alice });
const aboutHerPost: Roles = async (json) => ({ [subjectOf(json)]: (await local.publish()).uri });

/** Serves a post and what it refers to. */
function host(at: Stage, post: Json) {
  at.actor(
    authorOf(post),
    typeof post.attributedTo === "object" && post.attributedTo.inbox ? post.attributedTo : {},
  );
  if (post.audience) at.actor(post.audience, { type: "Group" });
  if (post.inReplyTo) at.serveNote(post.inReplyTo);
  at.serve(post);
}

async function expectThreaded(post: Json) {
  const row = await expectPost(local.site, post);
  if (post.inReplyTo) expect(row.reply_to_id).toBe((await postAt(post.inReplyTo)).id);
  if (post.audience)
    expect(await sql("select uri from actors where id = $1", row.group_id)).toEqual([{ uri: post.audience }]);
  return row;
}

async function create(at: Stage, activity: Json) {
  host(at, activity.object);
  await at.send(activity);
  return expectThreaded(activity.object);
}

const wrap = (type: string, object: Json, actor = authorOf(object)) => ({
  id: new URL(`/activities/${crypto.randomUUID()}`, actor).href,
  type,
  actor,
  object,
});

/** A third party boosts the post by its id, so the site has to fetch it. */
async function fetched(at: Stage, post: Json) {
  host(at, post);
  await at.send({ ...wrap("Announce", post.id, new URL("/booster", post.id).href), to: PUBLIC });
  return expectThreaded(post);
}

const boostsBy = async (actor: string) =>
  sql(
    `select boosted.uri, boost.visibility from posts boost join posts boosted on boosted.id = boost.boost_of_id
    where boost.author_id = ${ACTOR} and boost.deleted_at is null`,
    actor,
  );

/** Serves an actor's document as it is, but for the key. */
function hostActor(at: Stage, json: Json) {
  const actor = at.actor(json, json);
  const document = { ...json, publicKey: actor.json.publicKey };
  at.serve(document);
  if (URL.canParse(json.publicKey.id)) at.peerAt(json.id).serve(json.publicKey.id, document);
  return actor;
}

// Actors

async function lookUp(at: Stage) {
  hostActor(at, at.json);
  if (at.json.movedTo) at.actor(at.json.movedTo, { alsoKnownAs: [at.json.id] });
  await local.lookUp(at.json.id);
  const row = await expectActor(local.site, at.json);
  const movedTo = await sql("select uri from actors where id = $1", row.moved_to_id);
  expect(movedTo[0]?.uri).toBe(at.json.movedTo);
}

replay(
  "is found, stored and shown, and can follow",
  `discourse/group friendica/organization friendica/person gnusocial/person lemmy/application lemmy/group
  lemmy/person lotide/person mastodon/application mastodon/archive-actor-moved-to mastodon/person
  mastodon/person-also-known-as mastodon/person-emoji mastodon/person-poll-author mastodon/service mbin/person
  misskey/person mobilizon/group nodebb/group nodebb/person peertube/group pleroma/person pleroma/person-emoji
  smithereen/person takahe/person wordpress/group wordpress/person`,
  async (at) => {
    await lookUp(at);
    await at.send(wrap("Follow", local.alice, at.json.id));
    await at.peerAt(at.json.id).waitFor("Accept");
  },
);

replay(
  "is found, stored and shown, though its key has no address to check it at",
  "bridgy-fed/person",
  lookUp,
);

replay(
  "leads from a handle to its account",
  "hubzilla/webfinger mastodon/webfinger mastodon/webfinger-person-emoji peertube/webfinger pleroma/webfinger",
  async (at) => {
    const { href } = at.json.links.find(({ rel }) => rel === "self");
    const actor = at.actor(href, { preferredUsername: /^acct:([^@]+)/.exec(at.json.subject)?.[1] });
    actor.peer.serve("/.well-known/webfinger", () => Response.json(at.json));
    expect((await local.lookUp(`@${actor.handle}`)).uri).toBe(href);
  },
);

replay("changes the profile", "mastodon/update-person", async (at) => {
  await at.send(wrap("Follow", local.alice, at.json.actor));
  hostActor(at, at.json.object);
  await at.send(at.json);
  await expectActor(local.site, at.json.object);
});

replay("removes the account and its posts", "mastodon/delete-person", async (at) => {
  const note = at.actor(at.json.actor).note();
  const { id, username, host } = await create(at, wrap("Create", note));
  await at.send(at.json);
  expect(await sql("select from actors where uri = $1 and deleted_at is null", at.json.actor)).toEqual([]);
  expect((await fetch(`${local.site.origin}/@${username}@${host}/${id}`)).ok).toBe(false);
});

// Posts

replay(
  "is fetched, stored and shown",
  `bookwyrm/article friendica/page mastodon/note-emoji mastodon/note-hashtag-attachment
  mastodon/note-reply-attachment misskey/note-quoted misskey/question-no-end mobilizon/event nodebb/article
  peertube/video pixelfed/note-image pleroma/note-cw-emoji pleroma/question-closed smithereen/question-oneof
  wordpress/article-long`,
  (at) => fetched(at, at.json),
  // This file was edited to an author on another host, which no server should believe.
  ({ id, attributedTo }) =>
    id.includes("pixelfed") ? { [attributedTo]: new URL("/users/author", id).href } : {},
);

replay(
  "is stored for its audience, with nothing that says it is public",
  "discourse/note-topic lemmy/page",
  (at) => create(at, wrap("Create", at.json)),
);

replay(
  "is stored and shown",
  `friendica/create-article friendica/create-note-reply funkwhale/create-audio gnusocial/create-page
  hubzilla/create-image kroeg/create-note-single-tag lemmy/create-note-reply lotide/create-page
  mastodon/archive-create-note-cw-attachment mastodon/create-note-attachment mastodon/create-note-contentmap
  mastodon/create-note-cw-hashtag mastodon/create-note-edited mastodon/create-note-many-languages
  mastodon/create-note-reply mastodon/create-question-oneof mitra/create-note pleroma/create-note-reply
  smithereen/create-note-reply`,
  (at) => create(at, at.json),
);

replay("has each post stored and shown", "mastodon/archive-outbox", async (at) => {
  for (const activity of at.json.orderedItems) await create(at, activity);
});

replay(
  "reaches the account that it mentions, and no visitor",
  "mastodon/note-direct",
  async (at) => {
    const { id } = await create(at, wrap("Create", at.json));
    expect(await sql("select visibility from posts where id = $1", id)).toEqual([{ visibility: "direct" }]);
    expect(await local.page("/notifications")).toContain(id);
    expect(await sql("select type from notifications where post_id = $1", id)).toEqual([{ type: "mention" }]);
  },
  ({ to }) => ({ [to[0]]: local.alice }),
);

replay(
  "is stored with the post that it quotes",
  "fedibird/note-quote misskey/note-quote spec/fep-e232-note-quote",
  async (at) => {
    const quoted = at.serveNote(at.json._misskey_quote ?? at.json.tag[0].href);
    const row = await create(at, wrap("Create", at.json));
    expect(row).toMatchObject({ quote_id: (await postAt(quoted.id)).id, quote_state: "accepted" });
  },
);

replay("shows as a custom emoji in a post", "mastodon/emoji", async (at) => {
  const note = at.actor(new URL("/author", at.json.id).href).note({ content: at.json.name, tag: at.json });
  await create(at, wrap("Create", note));
});

replay(
  "is a poll with several choices, once it has an id and an author",
  "spec/question-anyof",
  async ({ json }) => {
    const at = await stage(local.site, {
      ...json,
      id: "https://a.example/1",
      attributedTo: "https://a.example/a",
      to: PUBLIC,
    });
    await fetched(at, at.json).finally(at.stop);
  },
);

replay("refreshes the counts of a poll", "pleroma/question-closed-new-counts", async (at) => {
  await create(at, wrap("Create", { ...at.json, oneOf: at.json.oneOf.map(({ name }) => ({ name })) }));
  await at.send(wrap("Update", at.json));
  expect((await expectThreaded(at.json)).poll.closed).toBe(true);
});

replay(
  "edits the post",
  "friendica/update-note lemmy/update-page wordpress/announce-update-article",
  async (at) => {
    const post = at.json.object.object ?? at.json.object;
    await create(at, wrap("Create", { ...post, content: "Before the edit.", updated: undefined }));
    at.serve(post);
    await at.send(at.json);
    expect((await expectThreaded(post)).edited_at).toEqual(new Date(post.updated));
  },
);

replay("deletes the post", "lotide/delete mastodon/delete-note pleroma/delete", async (at) => {
  const note = at.serveNote(idOf(at.json.object), at.actor(at.json.actor));
  await create(at, wrap("Create", note));
  await at.send(at.json);
  expect(await postAt(note.id)).toMatchObject({ html: "", deleted_at: expect.any(Date) });
});

replay("has its post pinned by an Add", "mastodon/featured", async (at) => {
  const [note] = at.json.orderedItems;
  at.actor(authorOf(note), { featured: at.serve(at.json) });
  host(at, note);
  await at.send({ ...wrap("Add", note.id, authorOf(note)), target: at.json.id });
  expect((await expectThreaded(note)).pinned_at).toBeInstanceOf(Date);
});

replay(
  "counts the vote",
  "mastodon/create-vote",
  async (at) => {
    await at.send(at.json);
    const [{ poll }] = await sql(
      "select poll from posts where id = $1",
      at.json.object.inReplyTo.split("/").at(-1),
    );
    expect(poll.options.map((option) => option.votes)).toEqual([0, 1]);
    expect(await postAt(at.json.object.id)).toBeUndefined();
  },
  async ({ object }) => ({
    [object.to]: local.alice,
    [object.inReplyTo]: (await local.publish({ poll: { options: ["Other", object.name], expires_in: 3600 } }))
      .uri,
  }),
);

// Boosts, and what communities pass on

async function announced(at: Stage, activity: Json) {
  const post = activity.object.object ?? activity.object;
  at.actor(activity.actor, { type: "Group" });
  host(at, post);
  await at.send(activity);
  await expectThreaded(post);
  expect(await boostsBy(activity.actor)).toContainEqual({ uri: post.id, visibility: "public" });
}

replay(
  "brings the community's post",
  "lemmy/announce-create-page nodebb/announce-create-note nodebb/announce-note",
  (at) => announced(at, at.json),
);

replay("brings each of the community's posts", "lemmy/group-outbox", async (at) => {
  for (const activity of at.json.orderedItems) await announced(at, activity);
});

replay("boosts a post that has to be fetched", "mastodon/announce peertube/announce-video", async (at) => {
  at.serveNote(at.json.object);
  await at.send(at.json);
  expect(await boostsBy(at.json.actor)).toEqual([{ uri: at.json.object, visibility: "public" }]);
});

replay(
  "brings the post but no boost, since only what is public can be boosted here",
  "mastodon/announce-private",
  async (at) => {
    await at.send(at.json);
    await expectThreaded(at.json.object);
    expect(await boostsBy(at.json.actor)).toEqual([]);
  },
);

replay("takes the boost back", "mastodon/undo-announce", async (at) => {
  at.serveNote(at.json.object.object);
  await at.send(at.json.object);
  expect(await boostsBy(at.json.actor)).toHaveLength(1);
  await at.send(at.json);
  expect(await boostsBy(at.json.actor)).toEqual([]);
});

replay("counts a member's like, once its own server confirms it", "nodebb/announce-like", async (at) => {
  const like = at.json.object;
  await create(at, wrap("Create", like.object));
  at.actor(like.actor);
  at.serve(like);
  await at.send(at.json);
  expect(await postAt(like.object.id)).toMatchObject({ likes_count: 1, boosts_count: 0 });
});

// Likes, follows, blocks and reports

const BY = {
  Like: "likes where actor_id",
  EmojiReact: "likes where actor_id",
  Follow: "follows where follower_id",
  Block: "blocks where actor_id",
};
const rowsOf = (activity: Json) => sql(`select * from ${BY[activity.type]} = ${ACTOR}`, idOf(activity.actor));

replay(
  "likes the post",
  "mastodon/like misskey/like-custom-emoji misskey/like-reaction pleroma/emojireact",
  async (at) => {
    await at.send(at.json);
    const emoji = at.json._misskey_reaction ?? at.json.content ?? null;
    expect(await rowsOf(at.json)).toMatchObject([{ emoji, post_id: at.json.object.split("/").at(-1) }]);
  },
  // One was edited to an id on another host than its actor's, which no server should believe.
  async (json) => ({
    ...(await aboutHerPost(json)),
    [json.id]: new URL(new URL(json.id).pathname, json.actor).href,
  }),
);

replay(
  "follows, and is accepted",
  "hubzilla/follow mastodon/follow pleroma/follow",
  async (at) => {
    await at.send(at.json);
    expect(await rowsOf(at.json)).toMatchObject([{ accepted: true }]);
    expect((await at.actor(at.json.actor).peer.waitFor("Accept")).object.id).toBe(at.json.id);
  },
  aboutAlice,
);

replay(
  "blocks the account",
  "mastodon/block",
  async (at) => {
    await at.send(at.json);
    expect(await rowsOf(at.json)).toMatchObject([{ kind: "block" }]);
  },
  aboutAlice,
);

async function undo(at: Stage) {
  await at.send(at.json.object);
  expect(await rowsOf(at.json.object)).toHaveLength(1);
  await at.send(at.json);
  expect(await rowsOf(at.json.object)).toEqual([]);
}
replay("is undone", "mastodon/undo-block mastodon/undo-follow", undo, aboutAlice);
replay("is undone", "mastodon/undo-like", undo, aboutHerPost);

replay(
  "answers our Follow",
  "lemmy/accept-follow mastodon/accept-follow mastodon/reject-follow mbin/accept-follow mitra/accept",
  async (at) => {
    const actor = at.actor(at.json.actor);
    const { id } = await local.lookUp(actor.id);
    await local.act("follow", { id });
    const follow = await actor.peer.waitFor("Follow");
    // An embedded Follow keeps the id that it has in the file, and is matched by its actor.
    await at.send({ ...at.json, object: typeof at.json.object === "string" ? follow.id : at.json.object });
    const follows = await sql("select accepted from follows where followee_id = $1", id);
    expect(follows).toEqual(at.json.type === "Accept" ? [{ accepted: true }] : []);
  },
  ({ object, to }) => ({ [object.actor ?? to[0]]: local.alice }),
);

replay(
  "files a report",
  "lemmy/flag mastodon/flag mbin/flag",
  async (at) => {
    await at.send(at.json);
    const posts = listOf(at.json.object).filter((id) => id !== local.alice);
    expect(
      await sql(`select comment, post_ids from reports where reporter_id = ${ACTOR}`, at.json.actor),
    ).toEqual([
      {
        comment: at.json.content ?? at.json.summary,
        post_ids: posts.map((id) => id.split("/").at(-1)).sort(),
      },
    ]);
  },
  async ({ object }) => {
    const roleOf = async (id: string) => [
      id,
      id.includes("/post") ? (await local.publish()).uri : local.alice,
    ];
    return Object.fromEntries(await Promise.all(listOf(object).map(roleOf)));
  },
);

// Activities that change nothing

async function ignored(at: Stage) {
  await at.send(at.json);
  const tables = [...Object.values(BY), "posts where author_id", "notifications where actor_id"];
  for (const table of tables)
    expect(await sql(`select * from ${table} = ${ACTOR}`, new URL(at.json.actor).href)).toEqual([]);
  expect(await sql("select from actors where host = any($1) and moved_to_id is not null", at.hosts)).toEqual(
    [],
  );
}

replay(
  "is ignored: there are no downvotes here",
  "friendica/dislike friendica/undo-dislike lemmy/dislike",
  ignored,
  aboutHerPost,
);
replay(
  "is ignored: it bans from a community, and is no block by the moderator who sent it",
  "lemmy/block",
  ignored,
  aboutAlice,
);
replay("is ignored: it moves a post between lists, and no account", "spec/move-between-collections", ignored);

const absent = corpusFiles.length === 0;
if (absent) console.warn("Skipping the corpus: there is no ../shared/corpus beside this project.");

describe.skipIf(absent)("the corpus", () => {
  beforeAll(async () => {
    local = await startLocal();
  });
  afterAll(() => local?.site.stop());

  test("has no file without a case", () => {
    expect([...cases.keys()].sort()).toEqual(corpusFiles.toSorted());
  });

  for (const [file, { effect, run, roles }] of cases) {
    test.concurrent(`${file} ${effect}`, async () => {
      const original = readCorpus(file);
      const at = await stage(local.site, original, await roles?.(original));
      // Each case closes its own peers once the site has nothing more to send them.
      await run(at).then(at.settled).finally(at.stop);
    });
  }
});
