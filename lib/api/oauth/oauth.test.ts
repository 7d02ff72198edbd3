import { hash } from "node:crypto";
import { beforeAll, expect, test } from "vitest";
import { createToken } from "@/lib/accounts/tokens";
import { pool } from "@/lib/db";
import { call, person } from "@/tests/api/client";
import { useDatabase } from "@/tests/support/database";
import { pruneApi } from "../jobs";
import { apiLimits } from "../limits";
import { routes } from "../serve";
import { answerUri, issueCode, readAsk } from "./codes";
import { describeScopes, SCOPES } from "./scopes";

useDatabase();
let alice: Awaited<ReturnType<typeof person>>;
beforeAll(async () => {
  alice = await person();
});

const HOME = "https://app.example/back";
const VERIFIER = "v".repeat(50);
const PKCE = { code_challenge: hash("sha256", VERIFIER, "base64url"), code_challenge_method: "S256" };

const register = (more = {}, headers = {}) =>
  call(
    "POST apps",
    undefined,
    { client_name: "App", redirect_uris: HOME, scopes: "read write push", ...more },
    headers,
  );
const newApp = async (more = {}) => (await register(more)).json;
const ask = ({ client_id }, more = {}) =>
  readAsk({ client_id, redirect_uri: HOME, response_type: "code", ...more });
const allow = async (app, more = {}) => issueCode(alice, await ask(app, more));
const trade = ({ client_id, client_secret }, more = {}) =>
  call("POST /oauth/token", undefined, {
    client_id,
    client_secret,
    grant_type: "authorization_code",
    redirect_uri: HOME,
    ...more,
  });
const whoIs = async (token: string) => (await call("GET accounts/verify_credentials", token)).status;

test.each([
  "icecubesapp://",
  "oauth2redirect://com.keylesspalace.tusky/",
  "org.joinmastodon.android-auth://callback",
  "https://elk.example/api/site.example/oauth/https%3A%2F%2Felk.example",
  "http://localhost:5173/?from=site",
])("an answer goes to %s, letter for letter", async (uri) => {
  const app = await newApp({ redirect_uris: `${HOME}\n${uri}` });
  const target = answerUri(await ask(app, { redirect_uri: uri, state: "a b&c" }), { code: "x" });
  expect([target.slice(0, uri.length), target.slice(uri.length + 1)]).toEqual([
    uri,
    "code=x&state=a%20b%26c",
  ]);
});

test.each([
  "javascript:alert(1)",
  "JavaScript://%0aalert(1)",
  "java\tscript:alert(1)",
  "data:text/html,x",
  "/relative",
  "https:path",
  "https://app.example/#x",
  "https://known.example@app.example/",
  "",
])("%j cannot be registered", async (uri) => {
  expect(await register({ redirect_uris: [HOME, uri] })).toMatchObject({
    status: 422,
    json: { error: expect.stringContaining("redirect_uris") },
  });
});

test("an app is asked about only for its own addresses and scopes", async () => {
  const app = await newApp({ scopes: "read" });
  for (const [query, cause] of [
    [{ client_id: "x" }, "does not know"],
    [{ redirect_uri: `${HOME}/` }, "did not register"],
    [{ redirect_uri: undefined }, "did not register"],
    [{ scope: "read write" }, "only for what it registered"],
    [{ response_type: "token" }, "response_type"],
    [{ ...PKCE, code_challenge_method: "plain" }, "S256"],
  ]) {
    await expect(ask(app, query)).rejects.toThrow(cause);
  }
  expect((await ask(app, { scope: "read:lists" })).scopes).toEqual(["read:lists"]);
  expect(describeScopes(["read", "read:lists", "write:lists", "push"])).toEqual([
    expect.stringContaining("Read all"),
    "Change your lists",
  ]);
});

test("a code works once, in time, for its own app and address, and nothing secret is stored", async () => {
  const [app, other] = [await newApp(), await newApp()];
  const code = await allow(app, { scope: "read push" });
  const stored = async () =>
    JSON.stringify(
      (
        await pool.query(
          "select a::text from apps a union all select c::text from app_codes c union all select t::text from api_tokens t",
        )
      ).rows,
    );
  expect(await stored()).not.toContain(code);
  expect((await trade(other, { code })).json.error).toBe("invalid_grant");
  expect((await trade(app, { code, redirect_uri: `${HOME}/` })).json.error).toBe("invalid_grant");
  expect(await trade(app, { code, client_secret: other.client_secret })).toMatchObject({
    status: 401,
    json: { error: "invalid_client" },
  });

  const answers = await Promise.all([1, 2, 3].map(() => trade(app, { code, scope: "write" })));
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 400, 400]);
  const { access_token, scope } = answers.find(({ status }) => status === 200).json;
  expect([scope, await whoIs(access_token)]).toEqual(["read push", 200]);
  for (const secret of [access_token, app.client_secret]) expect(await stored()).not.toContain(secret);

  const late = await allow(app);
  await pool.query("update app_codes set expires_at = now() - interval '1 second'");
  expect((await trade(app, { code: late })).json.error).toBe("invalid_grant");
});

test("PKCE binds from either end", async () => {
  const app = await newApp();
  const code = await allow(app, PKCE);
  for (const code_verifier of [undefined, "", "wrong", PKCE.code_challenge])
    expect((await trade(app, { code, code_verifier })).json.error).toBe("invalid_grant");
  expect((await trade(app, { code, code_verifier: VERIFIER })).status).toBe(200);
  expect((await trade(app, { code: await allow(app), code_verifier: VERIFIER })).status).toBe(400);
});

test("an app's own token has no account, and an app revokes only its own tokens", async () => {
  const [app, other] = [await newApp(), await newApp()];
  const basic = { authorization: `Basic ${btoa(`${app.client_id}:${app.client_secret}`)}` };
  const own = (await call("POST /oauth/token", undefined, { grant_type: "client_credentials" }, basic)).json
    .access_token;
  expect((await call("GET apps/verify_credentials", own)).json.name).toBe("App");
  expect([await whoIs(own), (await call("GET timelines/public", own)).status]).toEqual([401, 200]);
  expect((await trade(app, { grant_type: "password" })).json.error).toBe("unsupported_grant_type");

  const revoke = async (by, token) => (await call("POST /oauth/revoke", token, { ...by, token })).status;
  expect(await revoke(app, alice.token)).toBe(403);
  for (const token of [own, (await trade(app, { code: await allow(app) })).json.access_token]) {
    expect([await revoke(other, token), await revoke(app, token), await revoke(app, token)]).toEqual([
      403, 200, 200,
    ]);
    expect((await call("GET apps/verify_credentials", token)).status).toBe(401);
  }
});

test("each route opens to its scope and to no other", async () => {
  const guarded = routes.filter(({ scope }) => scope !== "public");
  expect(
    routes.filter((route) => !guarded.includes(route) && route.method !== "GET").map(({ path }) => path),
  ).toEqual(["/api/v1/apps", "/oauth/token", "/oauth/revoke"]);
  for (const [scope, group] of Map.groupBy(guarded, (route) => route.scope)) {
    expect(SCOPES).toContain(scope);
    const others = SCOPES.filter(
      (one) => one.includes(":") && one !== scope && !(scope === "profile" && one === "read:accounts"),
    );
    const [right, wrong] = [
      await createToken(alice, { scopes: [scope] }),
      await createToken(alice, { scopes: others }),
    ];
    for (const { method, path } of group) {
      const route = `${method} ${path.replace(":id", "%00")}`;
      expect(scope.startsWith("write"), route).toBe(
        (method !== "GET" && scope !== "profile") || scope === "write:media",
      );
      expect((await call(route, wrong)).status, route).toBe(403);
      expect([200, 404, 422], route).toContain((await call(route, right)).status);
    }
  }
  const status = async (scope: string, route: string) =>
    (await call(route, await createToken(alice, { scopes: [scope] }))).status;
  expect([
    await status("read", "GET lists"),
    await status("read", "POST lists"),
    await status("write", "GET lists"),
  ]).toEqual([200, 403, 403]);
  expect([await status("follow", "GET mutes"), await status("follow", "GET timelines/home")]).toEqual([
    200, 403,
  ]);
});

test("registering is limited by address, and only apps that nobody allowed are pruned", async () => {
  const from = (address: string) => register({}, { "x-forwarded-for": address });
  const apps = await Promise.all(
    Array.from({ length: apiLimits.registrationsPerHour }, () => from("192.0.2.1")),
  );
  expect(apps.every(({ status }) => status === 200)).toBe(true);
  expect([(await from("192.0.2.1")).status, (await from("192.0.2.2")).status]).toEqual([429, 200]);

  await allow(apps[0].json);
  await pool.query("update apps set created_at = now() - interval '31 days'");
  const fresh = await newApp();
  await pruneApi();
  await Promise.all([ask(apps[0].json), ask(fresh)]);
  await expect(ask(apps[1].json)).rejects.toThrow("does not know");
});
