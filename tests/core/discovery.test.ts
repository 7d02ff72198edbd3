import { readFileSync } from "node:fs";
import { get } from "node:http";
import { json } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import { site } from "@/lib/config/site";
import { PUBLIC } from "../support/peer";
import { ACTIVITY_JSON, useScene } from "./scene";

const scene = useScene();
const finger = (query: string, accept = "*/*") => scene.get(`/.well-known/webfinger?${query}`, accept);

test("the middleware is built for the Edge runtime", () => {
  const { middleware } = JSON.parse(readFileSync(".next/server/middleware-manifest.json", "utf8"));
  expect(middleware["/"].entrypoint).toMatch(/^server\/edge\//);
});

describe("WebFinger", () => {
  test.each(["*/*", "text/html", "application/jrd+json"])("answers under Accept: %s", async (accept) => {
    const response = await finger(`resource=acct:ALICE@${scene.site.host}`, accept);
    expect(response.headers.get("content-type")).toBe("application/jrd+json");
    expect(response.headers.get("access-control-allow-origin")).toBe("*");
    const jrd = await response.json();
    expect(jrd.subject).toBe(`acct:alice@${scene.site.host}`);
    expect(jrd.links).toContainEqual({ rel: "self", type: ACTIVITY_JSON, href: scene.alice });
  });

  test("takes a profile URL, and filters by rel", async () => {
    const { links } = await (await finger(`resource=${encodeURIComponent(scene.alice)}&rel=self`)).json();
    expect(links).toEqual([{ rel: "self", type: ACTIVITY_JSON, href: scene.alice }]);
  });

  test("is 400 when malformed and 404 when unknown, both with CORS", async () => {
    const { host } = scene.site;
    const cases = {
      "": 400,
      "resource=alice": 400,
      [`resource=acct:nobody@${host}`]: 404,
      "resource=acct:alice@example.com": 404,
    };
    for (const [query, status] of Object.entries(cases)) {
      const response = await finger(query);
      expect([response.status, response.headers.get("access-control-allow-origin")], query).toEqual([
        status,
        "*",
      ]);
    }
  });
});

test("host-meta points to WebFinger", async () => {
  const xml = await (await scene.get("/.well-known/host-meta", "*/*")).text();
  expect(xml).toContain(`template="${scene.site.origin}/.well-known/webfinger?resource={uri}"`);
});

describe("one URL, two forms", () => {
  test.each([
    ["application/activity+json, application/ld+json, text/html;q=0.1", ACTIVITY_JSON],
    ['application/ld+json; profile="https://www.w3.org/ns/activitystreams"', ACTIVITY_JSON],
    ["text/html, application/activity+json;q=0.9", "text/html"],
    ["*/*", "text/html"],
  ])("Accept: %s gives %s", async (accept, type) => {
    for (const method of ["GET", "HEAD"]) {
      const { status, headers } = await fetch(scene.alice, { method, headers: { accept } });
      expect([status, headers.get("content-type")?.split(";")[0]]).toEqual([200, type]);
      // A cache must keep the forms apart.
      expect(headers.get("vary")).toMatch(/\baccept(,|$)/i);
    }
  });

  test("ids come from the origin, whatever the Host header or the name's case", async () => {
    const headers = { accept: ACTIVITY_JSON, host: "other.example", "x-forwarded-host": "other.example" };
    const response = await new Promise((resolve) => get(`${scene.site.url}/%40Alice`, { headers }, resolve));
    expect(await json(response)).toMatchObject({ id: scene.alice, inbox: `${scene.alice}/inbox` });
  });

  test("a remote account and its post are not served as JSON", async () => {
    const bob = scene.peer.actor("bob");
    const { id } = await scene.stored((await bob.post(scene.inbox)).id);
    for (const path of [
      `/@${bob.handle}`,
      `/@${bob.handle}/${id}`,
      `/@alice/${id}`,
      "/@nobody",
      "/@alice/x",
    ]) {
      expect((await scene.get(path)).status, path).toBe(404);
    }
  });
});

test("the actor has both keys and every collection", async () => {
  const bob = scene.peer.actor("bob");
  const actor = await bob.resolve(`alice@${scene.site.host}`);
  expect(actor.assertionMethod.map((key) => key.publicKeyMultibase.slice(0, 4))).toEqual(["z4MX", "z6Mk"]);
  for (const name of ["outbox", "followers", "following", "featured"]) {
    expect(await bob.fetch(actor[name])).toMatchObject({ type: "OrderedCollection" });
  }
});

describe("visibility", () => {
  const posts: Record<string, string> = {};

  test("each reader gets only the posts that are for them", async () => {
    const [follower, mentioned, stranger] = ["follower", "mentioned", "stranger"].map((name) =>
      scene.peer.actor(name),
    );
    await follower.follow(scene.alice);
    for (const visibility of ["public", "unlisted", "private", "direct"]) {
      posts[visibility] = (await scene.publish(`${visibility} for @${mentioned.handle}`, { visibility })).uri;
    }
    const readable = async (read) =>
      (
        await Promise.all(
          Object.entries(posts).map(async ([name, uri]) => ((await read(uri)).ok ? name : [])),
        )
      ).flat();
    expect(await readable(scene.get)).toEqual(["public", "unlisted"]);
    expect(await readable((uri) => scene.get(uri, "text/html"))).toEqual(["public", "unlisted"]);
    expect(await readable((uri) => stranger.get(uri))).toEqual(["public", "unlisted"]);
    expect(await readable((uri) => follower.get(uri))).toEqual(["public", "unlisted", "private"]);
    expect(await readable((uri) => mentioned.get(uri))).toEqual(["public", "unlisted", "private", "direct"]);

    const { first } = await follower.fetch(`${scene.alice}/outbox`);
    const listed = async (response) =>
      (await (await response).json()).orderedItems.map((item) => item.object.id);
    expect(await listed(scene.get(first))).toEqual([posts.unlisted, posts.public]);
    expect(await listed(follower.get(first))).toEqual([posts.private, posts.unlisted, posts.public]);
  });

  test("only what is the same for everyone may be cached", async () => {
    const cacheControl = async (url) =>
      (await scene.peer.actor("follower").get(url)).headers.get("cache-control");
    expect(await cacheControl(posts.public)).toBe("public, max-age=0, s-maxage=30, no-transform");
    expect(await cacheControl(posts.private)).toBe("private, no-store");
    expect(await cacheControl(`${scene.alice}/outbox?cursor=`)).toBe("private, no-store");
  });

  test("an edit, a change of visibility and a delete show at once", async () => {
    const { id, uri } = await scene.publish("first");
    expect(await (await scene.get(uri)).json()).toMatchObject({
      content: expect.stringContaining("first"),
      to: [PUBLIC],
    });
    await scene.user.edit(id, "second");
    expect((await (await scene.get(uri)).json()).content).toContain("second");
    await scene.site.sql("update posts set visibility = 'followers' where id = $1", [id]);
    expect((await scene.get(uri)).status).toBe(404);
    await scene.site.sql("update posts set visibility = 'public' where id = $1", [id]);
    await scene.user.act("delete", { id });
    const gone = await scene.get(uri);
    expect([gone.status, (await gone.json()).type]).toEqual([410, "Tombstone"]);
  });
});

test("the outbox pages by cursor, with nothing lost or repeated", async () => {
  for (let n = 0; n < 22; n++) await scene.publish(`Sample ${n}`);
  const seen = [];
  for (let url = (await (await scene.get("/@alice/outbox")).json()).first; url; ) {
    const page = await (await scene.get(url)).json();
    expect(page.orderedItems.length).toBeLessThanOrEqual(20);
    seen.push(...page.orderedItems.map((item) => item.id));
    url = page.next;
  }
  expect([seen.length, new Set(seen).size]).toEqual([24, 24]);
  expect((await scene.get("/@alice/outbox?cursor=nonsense")).status).toBe(400);
});

test("NodeInfo 2.1 counts people and their posts", async () => {
  const { links } = await (await scene.get("/.well-known/nodeinfo", "*/*")).json();
  const info = await (await scene.get(links[0].href, "*/*")).json();
  expect(info).toMatchObject({
    version: "2.1",
    software: { name: site.software },
    usage: { users: { total: 1 }, localPosts: 25 },
  });
});

test("none of these refusals was logged as an error", () => {
  expect(scene.site.output()).toContain('"level":"INFO"');
  expect(scene.site.output()).not.toContain('"level":"ERROR"');
});

test("with REQUIRE_SIGNED_FETCHES, only the server's actor and discovery are open", async () => {
  await scene.settle();
  await scene.site.restart({ REQUIRE_SIGNED_FETCHES: "true" });
  const bob = scene.peer.actor("bob");
  for (const url of [scene.alice, `${scene.alice}/outbox?cursor=`]) {
    expect((await scene.get(url)).status).toBe(401);
    const signed = await bob.get(url);
    expect([signed.status, signed.headers.get("cache-control")]).toEqual([200, "private, no-store"]);
  }
  expect((await scene.get("/@instance.actor")).status).toBe(200);
  expect((await finger(`resource=acct:alice@${scene.site.host}`)).status).toBe(200);
});
