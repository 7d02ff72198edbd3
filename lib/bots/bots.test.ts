import { afterEach, describe, expect, test, vi } from "vitest";
import { createAccount } from "@/lib/accounts/create";
import { findLocal } from "@/lib/accounts/find";
import { pool } from "@/lib/db";
import { relationship } from "@/lib/follows/relationship";
import { publishPost } from "@/lib/posts/publish";
import { drain } from "@/lib/queue/worker";
import { useDatabase } from "@/tests/support/database";
import { createBot, text } from ".";
import { installBots } from "./install";
import { botLimits } from "./limits";
import { testBot } from "./testing";

useDatabase();

const limits = { ...botLimits };
const sql = async (query: string) => (await pool.query(query)).rows;
afterEach(async () => {
  vi.useRealTimers();
  Object.assign(botLimits, limits);
  await sql("delete from actors; delete from pgboss.job");
});

const bot = (name: string, handlers = {}, profile = {}) => createBot(name, { name, ...profile }, handlers);
const anyCity = (handlers = {}) =>
  createBot((_, name) => (name.startsWith("city_") ? { name } : null), handlers);
const texts = (posts) => posts.map((post) => post.text);
const sourcesOf = async (name: string) =>
  (
    await sql(
      `select source from posts join actors on actors.id = author_id where username = '${name}' order by posts.id`,
    )
  ).map(({ source }) => source);
const work = ({ jobs }) => drain(jobs, new Date(Date.now() + 60_000));
const hurry = () => sql("update pgboss.job set start_after = now()");
const signUp = (username: string) => createAccount({ username, password: "a long password" });

describe("handlers", () => {
  test("each event reaches its own, and a bot can publish each type", async () => {
    const chat = await testBot(
      bot("all", {
        onFollow: (session) => session.publish("Body", { title: "An article" }),
        onUnfollow: (session, who) => session.publish(text`bye ${who}`),
        onMention: (session, post) =>
          session.reply(post, "Which?", { poll: { options: ["a", "b"], seconds: 60 } }),
        onReply: (session, post) => session.reply(post, `reply ${post.text}`),
        onLike: (session, post) => session.publish(`like ${post.text}`),
        onBoost: (session, _, by) => session.follow(by),
        onVote: (session, _, __, options) => session.publish(`vote ${options}`),
      }),
    );
    const [[article], [poll]] = [await chat.follow(), await chat.mention("hi")];
    expect([article.type, poll.type]).toEqual(["Article", "Question"]);
    expect(texts(await chat.reply(poll, "this"))).toEqual(["reply this"]);
    expect(texts(await chat.like(article))).toEqual(["like Body"]);
    expect(texts(await chat.vote(poll, 1))).toEqual(["vote b"]);
    await chat.boost(article);
    expect((await relationship(chat.bot, chat.person)).following).toBe(true);
    expect(texts(await chat.unfollow())).toEqual([`bye @${chat.person.username}`]);
    expect(await chat.follow()).toHaveLength(1);
  });

  test.each([
    [true, "reject", false],
    [false, "reject", false],
    [true, "accept", true],
    [true, "neither", true],
  ])("approving followers: %s, answering %s", async (approvesFollowers, answer, followedBy) => {
    const chat = await testBot(
      bot("door", { onFollow: (_, __, request) => request[answer]?.() }, { approvesFollowers }),
    );
    await chat.follow();
    expect(await relationship(chat.bot, chat.person)).toMatchObject({ followedBy, requestedBy: false });
  });

  test.each([
    ["public", undefined, "public"],
    ["public", "followers", "followers"],
    ["unlisted", "public", "unlisted"],
    ["followers", "public", "direct"],
    ["direct", "unlisted", "direct"],
  ])("the answer to a %s post, wanted as %s, is %s", async (asked, visibility, answered) => {
    const chat = await testBot(
      bot("echo", { onMention: (session, post) => session.reply(post, "hi", { visibility }) }),
    );
    expect(await chat.mention("hello", asked)).toMatchObject([{ visibility: answered }]);
  });

  test("data belongs to one member of a family", async () => {
    const counter = anyCity({
      async onMention({ data, reply }, post) {
        const seen = `${(await data.get("seen")) ?? ""}1`;
        await (post.text.endsWith("forget") ? data.delete("seen") : data.set("seen", seen));
        await reply(post, JSON.stringify(await data.get("seen")) ?? "nothing");
      },
    });
    const [a, b] = [await testBot(counter, "city_a"), await testBot(counter, "city_b")];
    const answers = [
      await a.mention(""),
      await a.mention(""),
      await b.mention("forget"),
      await a.mention(""),
    ];
    expect(texts(answers.flat())).toEqual(['"1"', '"11"', "nothing", '"111"']);
  });
});

describe("in the queue", () => {
  test("a handler that throws or hangs is retried without posting twice, and others go on", async () => {
    botLimits.handlerSeconds = 3;
    let tries = 0;
    const flaky = bot("flaky", {
      async onMention(session) {
        await session.publish(`first on try ${++tries}`);
        if (tries === 1) throw new Error("a fault");
        if (tries === 2) await new Promise(() => {});
        await session.publish("second");
      },
    });
    const broken = createBot(async (_, name) =>
      name === "alice" ? null : Promise.reject(new Error("no table")),
    );
    const site = installBots(() => [
      broken,
      flaky,
      anyCity({ onMention: (session) => session.publish("fine") }),
    ]);
    await publishPost(await signUp("alice"), { source: "@flaky @city_a" });
    await work(site);
    expect(await sourcesOf("city_a")).toEqual(["fine"]);
    while ((await hurry().then(() => work(site))).nextDue);
    expect(await sourcesOf("flaky")).toEqual(["first on try 1", "second"]);
  });

  test.each(["reply", "publish"])("two bots that %s to each other stop", async (how) => {
    const onMention = (session, post) =>
      how === "reply" ? session.reply(post, "again") : session.publish(text`${post.author} again`);
    const site = installBots(() => [bot("ping", { onMention }), bot("pong", { onMention })]);
    await publishPost(await findLocal("ping"), { source: "@pong go" });
    expect((await work(site)).more).toBe(false);
    expect(await sourcesOf("pong")).toHaveLength(limits.dailyPostsFromBot);
  });

  test("so does a thread with a program that passes for a person", async () => {
    botLimits.turnsPerThread = 3;
    const chat = await testBot(bot("echo", { onMention: (session, post) => session.reply(post, "again") }));
    let [answer] = await chat.mention("go");
    for (let turn = 1; turn < 3; turn++) [answer] = await chat.reply(answer, "again");
    await expect(chat.reply(answer, "again")).rejects.toThrow("has spoken 3 times");
    expect(await sourcesOf("echo")).toHaveLength(3);
    expect(await chat.mention("a new thread")).toHaveLength(1);
  });

  test("a schedule runs once for each time, for fixed bots and followed members", async () => {
    const run = (session, at) => session.publish({ markdown: at.toISOString() });
    const schedule = { cron: "0 9 1 1 *", timeZone: "Asia/Tokyo", run };
    const family = anyCity({ schedule });
    await (await testBot(family, "city_a")).follow();
    await findLocal("city_b");
    const site = installBots(() => [bot("yearly", { schedule }), family, bot("other")]);
    await Promise.all([site.start(), site.start()]);
    const newYear = `${new Date().getUTCFullYear() + 1}-01-01T00:00:00.000Z`;
    expect((await work(site)).nextDue).toEqual(new Date(newYear));
    vi.useFakeTimers({ toFake: ["Date"], now: new Date(newYear), shouldAdvanceTime: true });
    await hurry();
    const { nextDue } = await work(site);
    const posted = await Promise.all(["yearly", "city_a", "city_b", "other"].map(sourcesOf));
    expect(posted).toEqual([[newYear], [newYear], [], []]);
    expect(nextDue?.getUTCFullYear()).toBe(new Date(newYear).getUTCFullYear() + 1);
  });
});

describe("accounts", () => {
  const names = async () => (await sql("select username from actors order by 1")).map((row) => row.username);

  test("a bad name or schedule is refused at once", () => {
    expect(() => bot("Two words")).toThrow("lower-case");
    expect(() => bot("late", { schedule: { cron: "61 * * * *" } })).toThrow("61 * * * *");
    expect(() => bot("lost", { schedule: { cron: "0 * * * *", timeZone: "Nowhere" } })).toThrow("Nowhere");
  });

  test("a person and a bot never share a name", async () => {
    installBots(() => []);
    await signUp("early");
    await installBots(() => [bot("early"), bot("fixed"), anyCity()]).start();
    expect(await findLocal("early")).toMatchObject({ type: "Person", name: "" });
    for (const name of ["Fixed", "CITY_new"]) await expect(signUp(name)).rejects.toThrow("taken");
    expect(await names()).toEqual(["early", "fixed"]);
  });

  test("look-ups that race make one account", async () => {
    installBots(() => [createBot((_, name) => ({ name, bio: `I am @${name}, not @${name}x.` }))]);
    const found = await Promise.all(["Same", "same", "SAME"].map(findLocal));
    expect(new Set(found.map(({ id }) => id)).size).toBe(1);
    expect(await names()).toEqual(["same"]);
  });

  test("made-up names are bounded, and make room without touching an account in use", async () => {
    botLimits.unusedAccounts = 2;
    const family = anyCity({ onMention: (session, post) => session.reply(post, "hi") });
    await (await testBot(family, "city_followed")).follow();
    await (await testBot(family, "city_wrote")).mention("hello", "direct");
    installBots(() => [family, bot("fixed")]);
    for (const name of ["nobody", "city_1", "city_2", "city_3", "fixed"]) await findLocal(name);
    const bots = async () => (await names()).filter((name) => !name.startsWith("tester"));
    expect(await bots()).toEqual(["city_1", "city_2", "city_followed", "city_wrote", "fixed"]);
    await sql("update actors set created_at = now() - interval '2 hours'");
    await findLocal("city_3");
    expect(await bots()).toEqual(["city_3", "city_followed", "city_wrote", "fixed"]);
  });

  test("a changed profile is sent once", async () => {
    const start = (name: string) =>
      installBots(() => [bot("named", {}, { name, bio: "*Hi* ", fields: { a: "b" } })]).start();
    for (const name of ["Old", "Old", "New", "New"]) await start(name);
    expect((await findLocal("named"))?.name).toBe("New");
    expect(
      await sql("select from pgboss.job where data->'payload'->>'kind' = 'profile-edited'"),
    ).toHaveLength(1);
  });
});
