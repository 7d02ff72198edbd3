import { expect, test } from "vitest";
import { deleteAccount } from "@/lib/accounts/delete";
import { createToken } from "@/lib/accounts/tokens";
import { pool } from "@/lib/db";
import { markRead } from "@/lib/timelines/notifications";
import { call, person } from "@/tests/api/client";
import { picture } from "@/tests/content/files";
import { useDatabase } from "@/tests/support/database";
import { endMute, pruneApi } from "./jobs";

useDatabase();

const people = () => Promise.all([person(), person(), person()]);
const idsOf = ({ json }) => json.map(({ id }) => id);

/** Oldest first. */
async function postMany(author, count: number, text = "Hello") {
  const ids = [];
  while (ids.length < count) ids.push(await author.post(text));
  return ids;
}

test("since_id gives the newest page, min_id the one directly above, and prev leads to the top", async () => {
  const alice = await person();
  const [a, b, c, d, e] = await postMany(alice, 5, "#paging");
  for (const path of ["timelines/home", "timelines/tag/paging", `accounts/${alice.id}/statuses`]) {
    expect(await alice.ids(`${path}?limit=2&since_id=${a}`)).toEqual([e, d]);
    expect(await alice.ids(`${path}?limit=2&since_id=1`)).toEqual([e, d]);
    expect(await alice.ids(`${path}?limit=2&min_id=${a}&max_id=${e}`)).toEqual([c, b]);
    const pages = [];
    for (let url = `${path}?limit=2&min_id=0`; url; ) {
      const page = await call(`GET ${url}`, alice.token);
      pages.push(idsOf(page));
      url = page.links.prev;
    }
    expect(pages).toEqual([[b, a], [d, c], [e], []]);
  }
  const { links } = await call("GET timelines/home?limit=2", alice.token);
  expect(Object.entries(links)).toEqual([
    ["next", expect.stringMatching(`max_id=${d}$`)],
    ["prev", expect.stringMatching(`min_id=${e}$`)],
  ]);
});

test("lists page for an app that keeps only a cursor's leading digits", async () => {
  const [alice, bob, carol] = await people();
  const posts = await postMany(alice, 2, "#digits");
  for (const id of posts)
    for (const act of ["favourite", "bookmark"]) await bob.ask(`POST statuses/${id}/${act}`);
  for (const one of [bob, carol]) {
    for (const act of ["favourite", "reblog"]) await one.ask(`POST statuses/${posts[0]}/${act}`);
    await one.ask(`POST accounts/${alice.id}/follow`);
  }
  const strangers = [(await person()).id, (await person()).id];
  for (const id of strangers)
    for (const act of ["block", "mute"]) await bob.ask(`POST accounts/${id}/${act}`);
  const both = [bob.id, carol.id];
  const lists = {
    favourites: posts,
    bookmarks: posts,
    "timelines/tag/digits": posts,
    blocks: strangers,
    mutes: strangers,
    [`accounts/${alice.id}/followers`]: both,
    [`statuses/${posts[0]}/favourited_by`]: both,
    [`statuses/${posts[0]}/reblogged_by`]: both,
  };
  for (const [path, [older, newer]] of Object.entries(lists)) {
    const first = await call(`GET ${path}?limit=1`, bob.token);
    const second = await bob.ids(`${path}?${first.links.next.match(/max_id=\d+/)}`);
    expect([idsOf(first), second], path).toEqual([[newer], [older]]);
  }
  expect(await bob.ask(`POST statuses/${posts[1]}/unbookmark`)).toMatchObject({ bookmarked: false });
  expect(await bob.ask("GET bookmarks")).toMatchObject([{ id: posts[0], bookmarked: true }]);
});

test("filters apply before the limit", async () => {
  const [alice, bob] = await people();
  const [wanted, other] = [await alice.post("#one #two"), await alice.post("#three")];
  await bob.ask(`POST statuses/${wanted}/favourite`);
  const last = await bob.post(`@${alice.username} #one`);
  await alice.post("Reply", { in_reply_to_id: last });
  await alice.ask(`POST statuses/${last}/reblog`);
  const own = `accounts/${alice.id}/statuses?limit=1`;
  expect(await alice.ids(`${own}&exclude_replies=1&exclude_reblogs=1`)).toEqual([other]);
  expect(await alice.ids(`${own}&tagged=TWO`)).toEqual([wanted]);
  expect(await alice.ids(`${own}&only_media=1`)).toEqual([]);
  expect(await alice.ids("timelines/tag/one?limit=1&all[]=two")).toEqual([wanted]);
  expect(await alice.ids("timelines/tag/one?any[]=three&none[]=two")).toEqual([last, other]);
  expect(await alice.ids("timelines/public?remote=true")).toEqual([]);
  for (const filter of ["types[]=favourite&types[]=unheard_of", "exclude_types[]=mention"])
    expect(await alice.ask(`GET notifications?limit=1&${filter}`)).toMatchObject([{ type: "favourite" }]);
});

test("notifications are marked, dismissed and cleared by their owner alone", async () => {
  const [alice, bob] = await people();
  await postMany(bob, 3, `@${alice.username}`);
  const [c, b, a] = await alice.ids("notifications?min_id=0");
  const markers = () => alice.ask("GET markers?timeline[]=home&timeline[]=notifications");
  expect(await markers()).toEqual({});
  await alice.ask("POST markers", { notifications: { last_read_id: a }, home: { last_read_id: a } });
  await alice.ask("POST markers", new URLSearchParams({ "home[last_read_id]": b }));
  expect(await markers()).toMatchObject({
    home: { last_read_id: b, version: 2 },
    notifications: { last_read_id: a },
  });
  expect(await alice.ask("GET notifications/unread_count")).toEqual({ count: 2 });
  await markRead(alice, b);
  expect((await markers()).notifications.last_read_id).toBe(b);

  await expect(bob.ask(`GET notifications/${c}`)).rejects.toThrow("404");
  await bob.ask(`POST notifications/${c}/dismiss`);
  await bob.ask("POST notifications/clear");
  await alice.ask(`POST notifications/${b}/dismiss`);
  expect(await alice.ids("notifications")).toEqual([c, a]);
  await alice.ask("POST notifications/clear");
  expect(await alice.ids("notifications")).toEqual([]);
});

test("a list holds followed accounts, has a timeline, and keeps a member who moves", async () => {
  const [alice, bob, carol] = await people();
  const list = `lists/${(await alice.ask("POST lists", { title: "Friends" })).id}`;
  const timeline = () => alice.ids(`timelines/${list.replace("lists", "list")}`);
  await expect(alice.ask(`POST ${list}/accounts`, { account_ids: [bob.id] })).rejects.toThrow(
    "that you follow",
  );
  for (const { id } of [bob, carol]) await alice.ask(`POST accounts/${id}/follow`);
  await alice.ask(`POST ${list}/accounts`, { account_ids: [bob.id] });
  await expect(bob.ask(`GET ${list}/accounts`)).rejects.toThrow("no such list");
  expect(await alice.ask(`GET accounts/${bob.id}/lists`)).toMatchObject([
    { title: "Friends", exclusive: false },
  ]);

  const [carols, bobs] = [await carol.post("Hello"), await bob.post("Hello")];
  const reply = await bob.post("Reply", { in_reply_to_id: carols });
  expect(await timeline()).toEqual([bobs]);
  await alice.ask(`PUT ${list}`, { replies_policy: "followed", exclusive: true });
  expect([await timeline(), await alice.ids("timelines/home")]).toEqual([[reply, bobs], [carols]]);
  await alice.ask(`PUT ${list}`, { replies_policy: "none" });
  expect(await timeline()).toEqual([bobs]);

  await alice.ask(`POST accounts/${bob.id}/unfollow`);
  expect(await alice.ids(`${list}/accounts`)).toEqual([]);
  await pool.query("update actors set moved_to_id = $2 where id = $1", [bob.id, carol.id]);
  expect([await alice.ids(`${list}/accounts?limit=0`), await timeline()]).toEqual([[carol.id], [carols]]);
  await alice.ask(`DELETE ${list}/accounts?account_ids[]=${carol.id}`);
  expect(await timeline()).toEqual([]);
  await alice.ask(`DELETE ${list}`);
  expect(await alice.ids("lists")).toEqual([]);
});

test("a conversation keeps its id, and a new post makes it unread or brings it back", async () => {
  const [alice, bob, carol] = await people();
  const tell = (from, to, in_reply_to_id?) =>
    from.post(`@${to.username}`, { visibility: "direct", in_reply_to_id });
  const [id, other] = [await tell(alice, bob), await tell(carol, bob)];
  const answer = await tell(bob, alice, id);
  const last = await tell(alice, bob, answer);
  await bob.ask(`DELETE statuses/${answer}`);
  const conversation = { id, unread: true, accounts: [{ id: alice.id }], last_status: { id: last } };
  expect(await bob.ask("GET conversations")).toMatchObject([conversation, { id: other }]);
  expect(await alice.ask("GET conversations")).toMatchObject([
    { id, unread: false, accounts: [{ id: bob.id }] },
  ]);
  expect(
    idsOf(await call(`GET ${(await call("GET conversations?limit=1", bob.token)).links.next}`, bob.token)),
  ).toEqual([other]);
  await expect(carol.ask(`POST conversations/${id}/read`)).rejects.toThrow("404");

  await bob.ask(`POST conversations/${id}/read`);
  expect(await bob.ask("GET conversations")).toMatchObject([{ unread: false }, { unread: true }]);
  await bob.ask(`DELETE conversations/${id}`);
  expect(await bob.ids("conversations")).toEqual([other]);
  await tell(alice, bob, last);
  expect(await bob.ask("GET conversations?limit=1")).toMatchObject([{ id, unread: true }]);
});

test("a profile is edited by form or JSON, and its defaults apply to new posts", async () => {
  const alice = await person();
  const form = new FormData();
  const fields =
    "display_name=Al&note=*Hi*&locked=true&indexable=1&source[privacy]=private&fields_attributes[1][name]=Site&fields_attributes[1][value]=Here";
  for (const [name, value] of new URLSearchParams(fields)) form.append(name, value);
  form.append("avatar", new Blob([await picture(64, 64).png().toBuffer()]));
  const edit = (body) => alice.ask("PATCH accounts/update_credentials", body);
  const edited = {
    display_name: "Al",
    note: "<p><em>Hi</em></p>",
    locked: true,
    indexable: true,
    avatar: expect.stringContaining("/media/"),
  };
  expect(await edit(form)).toMatchObject({ ...edited, fields: [{ name: "Site", value: "Here" }] });
  expect(
    await edit({
      bot: false,
      source: { language: "de" },
      fields_attributes: { 7: { name: "A", value: "B" } },
    }),
  ).toMatchObject({
    ...edited,
    source: { note: "*Hi*", privacy: "private", fields: [{ name: "A", value: "B" }] },
  });
  expect(await alice.ask("POST statuses", { status: "Hallo" })).toMatchObject({
    visibility: "private",
    language: "de",
  });
  expect((await alice.ask("DELETE profile/avatar")).avatar).toMatch(/missing\.png$/);

  await alice.ask("POST lists", { title: "Gone with her" });
  await deleteAccount(alice);
  await pruneApi();
  const left = await pool.query(
    "select from lists where actor_id = $1 union all select from app_state where actor_id = $1",
    [alice.id],
  );
  expect(left.rowCount).toBe(0);
});

test("search completes names and hashtags, and finds words", async () => {
  const [alice, bob] = await people();
  await bob.ask("PATCH accounts/update_credentials", { display_name: "Roberta Quill" });
  const [older, newer] = await postMany(bob, 2, "Sowing #marigolds");
  expect(await alice.ids("accounts/search?q=rober")).toEqual([bob.id]);
  expect(await alice.ids(`accounts/search?q=${bob.username}&following=true`)).toEqual([]);
  const search = (query: string) => alice.ask(`GET /api/v2/search?${query}`);
  expect((await search(`q=@${bob.username}&limit=1`)).accounts).toMatchObject([{ id: bob.id }]);
  expect(await search("q=SOWING&limit=1")).toMatchObject({ accounts: [], statuses: [{ id: newer }] });
  expect((await search("q=sowing&type=statuses&offset=1")).statuses).toMatchObject([{ id: older }]);
  expect((await search("q=marig&type=hashtags")).hashtags).toMatchObject([
    { name: "marigolds" },
    { name: "marig" },
  ]);
});

test("a timed mute ends by its own job, and not by an earlier mute's", async () => {
  const [alice, bob] = await people();
  for (const duration of [60, 3600]) await alice.ask(`POST accounts/${bob.id}/mute`, { duration });
  const { rows } = await pool.query(
    `select data, round(extract(epoch from start_after - created_on) / 60)::int as minutes
       from pgboss.job where data::text like '%muteId%' order by start_after`,
  );
  expect(rows.map(({ minutes }) => minutes)).toEqual([1, 60]);
  await endMute(rows[0].data.payload);
  expect(await alice.ids("mutes")).toEqual([bob.id]);
  await endMute(rows[1].data.payload);
  expect(await alice.ids("mutes")).toEqual([]);
});

test("a report reaches the owner with its category", async () => {
  const [alice, bob] = await people();
  const status_ids = [await bob.post("Buy now")];
  const { id } = await alice.ask("POST reports", {
    account_id: bob.id,
    status_ids,
    category: "spam",
    comment: "Again",
  });
  const { rows } = await pool.query("select comment, post_ids from reports where id = $1", [id]);
  expect(rows).toEqual([{ comment: "[spam] Again", post_ids: status_ids }]);
});

test("a title heads the content for apps, and not for scripts", async () => {
  const alice = await person();
  const id = await alice.post("Body", { title: "1 < 2" });
  const asApp = await call(`GET statuses/${id}`, await createToken(alice, { appId: id }));
  expect(asApp.json.content).toBe("<p><strong>1 &lt; 2</strong></p><p>Body</p>");
  expect((await alice.ask(`GET statuses/${id}`)).content).toBe("<p>Body</p>");
});

test("what the site lacks is refused, not quietly left undone", async () => {
  const [alice, bob] = await people();
  await alice.ask(`POST accounts/${bob.id}/follow`);
  for (const [route, body] of [
    ["POST /api/v2/filters", { title: "x" }],
    ["POST tags/x/follow"],
    [`POST accounts/${bob.id}/mute`, { notifications: false }],
    [`POST accounts/${bob.id}/follow`, { reblogs: false }],
    [`POST statuses/${await bob.post("Hello")}/reblog`, { visibility: "private" }],
    ["PATCH accounts/update_credentials", { hide_collections: true }],
  ]) {
    await expect(alice.ask(route, body)).rejects.toThrow("422 This site does not support");
  }
});
