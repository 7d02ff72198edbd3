// A journey with any server that has Mastodon's client API. Each step is checked on the other side.
// FEDERATION.md says how to run it.
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import type { Json } from "../support/peer";
import { type Site, startSite } from "../support/site";

const { PEER_URL, PEER_TOKEN, PEER_SEES_ORIGIN, PEER_SEES_PORT } = process.env;

/** One account's side of the client API. */
async function signIn(url: string, token: string, host: string) {
  async function api(path: string, body?: Json, method = body ? "POST" : "GET"): Promise<Json> {
    const response = await fetch(new URL(`/api/${path}`, url), {
      method,
      headers: { authorization: `Bearer ${token}` },
      // As a form, since snac reads no poll from JSON.
      body:
        body &&
        new URLSearchParams(
          Object.entries<Json>(body).flatMap(([name, value]) => [value].flat().map((item) => [name, item])),
        ),
    });
    const text = await response.text();
    expect(response.ok, `${method} ${url} ${path}: ${response.status} ${text}`).toBe(true);
    return text && JSON.parse(text);
  }
  const me = await api("v1/accounts/verify_credentials");
  const publish = (status: string, rest?: Json) =>
    api("v1/statuses", { status, visibility: "public", ...rest });
  const fromHome = async ({ uri }: Json) =>
    (await api("v1/timelines/home?limit=40")).find((post) => post.uri === uri);
  return {
    api,
    me,
    isSnac: /snac/.test((await api("v1/instance")).version),
    publish,
    fromHome,
    handle: `@${me.username}@${host}`,
    /** The other account, as this side has it. */
    other: undefined as Json,
    status: ({ id }: Json) => api(`v1/statuses/${id}`),
    /** Waits until a post of the other side has been delivered. It is never searched for, which would fetch it. */
    async copyOf(post: Json) {
      await expect.poll(() => fromHome(post)).toBeDefined();
      return fromHome(post);
    },
  };
}

type Side = Awaited<ReturnType<typeof signIn>>;

describe.skipIf(!PEER_URL || !PEER_TOKEN)(
  "with the server at PEER_URL (skipped without it and PEER_TOKEN)",
  () => {
    const sides = {} as Record<"Waypost" | "the peer", Side>;
    // The peer remembers an account's key, so each run needs a new name.
    const run = Date.now().toString(36);
    let site: Site;
    let earlier: Json;

    beforeAll(async () => {
      site = await startSite({
        env: PEER_SEES_ORIGIN ? { WEB_ORIGIN: PEER_SEES_ORIGIN, PORT: PEER_SEES_PORT } : {},
      });
      sides.Waypost = await signIn(site.url, (await site.createAccount(`alice_${run}`)).token, site.host);
      sides["the peer"] = await signIn(PEER_URL, PEER_TOKEN, new URL(PEER_URL).host);
      earlier = await sides["the peer"].publish(`Before anyone followed ${run}`);
      await sides["the peer"].api(`v1/statuses/${earlier.id}/pin`, {});
    });
    afterAll(async () => {
      if (earlier) await sides["the peer"].api(`v1/statuses/${earlier.id}/unpin`, {});
      await site?.stop();
    });

    const bothWays = (name: string, step: (from: Side, to: Side) => Promise<unknown>) =>
      test.each([
        ["Waypost", "the peer"],
        ["the peer", "Waypost"],
      ] as const)(`%s ${name}, as %s sees it`, (from, to) => step(sides[from], sides[to]));
    const relation = async (side: Side) =>
      (await side.api(`v1/accounts/relationships?id[]=${side.other.id}`))[0];

    test("each finds the other", async () => {
      for (const [from, to] of [Object.values(sides), Object.values(sides).reverse()]) {
        [from.other] = (
          await from.api(`v2/search?resolve=true&type=accounts&q=${encodeURIComponent(to.handle)}`)
        ).accounts;
        expect(from.other.username).toBe(to.me.username);
      }
    });

    bothWays("follows", async (from, to) => {
      await from.api(`v1/accounts/${from.other.id}/follow`, {});
      await expect.poll(() => relation(to)).toMatchObject({ followed_by: true });
      await expect.poll(() => relation(from)).toMatchObject({ following: true });
    });

    test("the peer's profile is filled here with its count, its pin and its earlier post", async () => {
      const { api, other } = sides.Waypost;
      for (const query of ["", "?pinned=true"])
        await expect
          .poll(async () => (await api(`v1/accounts/${other.id}/statuses${query}`)).map(({ uri }) => uri))
          .toContain(earlier.uri);
      expect((await api(`v1/accounts/${other.id}`)).statuses_count).toBeGreaterThan(0);
    });

    /** snac's timelines leave out whatever has a `name`, though its pages show it. */
    async function articleCopy(article: Json) {
      const there = sides["the peer"];
      if (!there.isSnac || article.visibility !== "public") return there.copyOf(article);
      await there.copyOf(await sides.Waypost.publish("After the article"));
      return (await there.api(`v2/search?q=${encodeURIComponent(article.uri)}`)).statuses[0];
    }

    test.each(["public", "private"])(
      "a %s Article shows its title once, and can be read or reached",
      async (visibility) => {
        const article = await sides.Waypost.publish("The whole text.", { title: "Fish & chips", visibility });
        const { content, spoiler_text } = await articleCopy(article);
        expect(`${spoiler_text} ${content}`.match(/Fish &(amp;)? chips/g)).toHaveLength(1);
        expect(content).toMatch(
          visibility === "public" ? new RegExp(`The whole text|${article.id}`) : /The whole text/,
        );
        expect(spoiler_text).not.toContain("&amp;");
      },
    );

    bothWays("posts a note, edits it and deletes it", async (from, to) => {
      const note = await from.publish("A note");
      const copy = await to.copyOf(note);
      expect(copy.content).toContain("A note");
      // Some servers count time in whole seconds.
      await new Promise((resolve) => setTimeout(resolve, 1100));
      await from.api(`v1/statuses/${note.id}`, { status: "An edited note" }, "PUT");
      await expect.poll(async () => (await to.status(copy)).content).toContain("An edited note");
      await from.api(`v1/statuses/${note.id}`, undefined, "DELETE");
      await expect.poll(() => to.fromHome(note)).toBeUndefined();
    });

    bothWays("replies", async (from, to) => {
      const note = await to.publish("A question");
      const reply = await from.publish(`${to.handle} An answer`, {
        in_reply_to_id: (await from.copyOf(note)).id,
      });
      const below = async () =>
        (await to.api(`v1/statuses/${note.id}/context`)).descendants.map(({ uri }) => uri);
      await expect.poll(below).toEqual([reply.uri]);
    });

    for (const [verb, counter] of [
      ["favourite", "favourites_count"],
      ["reblog", "reblogs_count"],
    ]) {
      bothWays(`does, undoes and redoes a ${verb}`, async (from, to) => {
        const note = await to.publish(`To ${verb}`);
        const { id } = await from.copyOf(note);
        for (const [action, count] of [
          [verb, 1],
          [`un${verb}`, 0],
          [verb, 1],
        ]) {
          await from.api(`v1/statuses/${id}/${action}`, {});
          // snac keeps an undone boost on purpose.
          if (to.isSnac && action === "unreblog") continue;
          await expect
            .poll(async () => (await to.status(note))[counter], { message: String(action) })
            .toBe(count);
          await new Promise((resolve) => setTimeout(resolve, 1100));
        }
      });
    }

    bothWays("votes", async (from, to) => {
      const question = await to.publish("Which?", {
        "poll[options][]": ["Tea & cake", "Coffee"],
        "poll[expires_in]": 3600,
      });
      const { poll } = await from.copyOf(question);
      await from.api(`v1/polls/${poll.id}/votes`, { "choices[]": 0 });
      await expect
        .poll(async () => (await to.status(question)).poll.options.map(({ votes_count }) => votes_count))
        .toEqual([1, 0]);
    });

    test("a quote of the peer's post reaches it, and is shown to visitors here", async () => {
      const [here, there] = [sides.Waypost, sides["the peer"]];
      const note = await there.publish("Quotable");
      const quote = await here.publish("Look", { quoted_status_id: (await here.copyOf(note)).id });
      expect((await there.copyOf(quote)).content).toContain("Look");
      const page = async () => (await fetch(new URL(new URL(quote.uri).pathname, site.url))).text();
      await expect.poll(page).toContain("Quotable");
    });

    bothWays("unfollows", async (from, to) => {
      await from.api(`v1/accounts/${from.other.id}/unfollow`, {});
      await expect.poll(() => relation(to)).toMatchObject({ followed_by: false });
    });
  },
);
