import * as fc from "fast-check";
import { expect, test } from "vitest";
import type { Actor } from "@/lib/db/schema/actors";
import { keyPairsOf } from "@/lib/federation/keys";
import { setSuspended } from "@/lib/moderation/suspend";
import { useDatabase } from "@/tests/support/database";
import { handleOf, parseHandle } from "./address";
import { createAccount } from "./create";
import { deleteAccount } from "./delete";
import { findLocal } from "./find";
import { createInvite, joinByInvite } from "./invites";
import { editProfile } from "./profile";
import { createOwner, setupLink } from "./setup";
import { actorForToken, createOwnToken, createToken, findToken, listTokens, revokeToken } from "./tokens";

useDatabase({ WEB_ORIGIN: "https://example.com" });
const as = (username: string) => ({ username, password: "a long password" });
const fulfilled = async (promises) =>
  (await Promise.allSettled(promises)).flatMap((result) => result.value ?? []);
let owner: Actor;

test("only the setup token creates the owner, and only once", async () => {
  const token = new URL(await setupLink()).searchParams.get("token");
  await expect(createOwner("", as("first"))).rejects.toThrow("setup token is wrong");
  const created = await fulfilled([createOwner(token, as("First")), createOwner(token, as("second"))]);
  expect(created).toMatchObject([{ isOwner: true }]);
  expect(await setupLink()).toBeUndefined();
  [owner] = created;
});

test("a name matches in any case, and stays taken after the account is deleted", async () => {
  const actor = await createAccount(as("Mixed"));
  expect((await findLocal("mIXED")).id).toBe(actor.id);
  await deleteAccount(actor);
  await expect(createAccount(as("MIXED"))).rejects.toThrow("is taken");
  await expect(createAccount(as("no spaces"))).rejects.toThrow("username: may have");
  await expect(createAccount({ username: "short", password: "x" })).rejects.toThrow(
    "password: needs at least 8",
  );
});

test("an invitation admits one account, and a taken name does not spend it", async () => {
  const code = new URL(await createInvite(owner)).searchParams.get("invite");
  await expect(joinByInvite(code, as(owner.username))).rejects.toThrow("is taken");
  const joined = await fulfilled([joinByInvite(code, as("guest1")), joinByInvite(code, as("guest2"))]);
  expect(joined).toHaveLength(1);
  await expect(createInvite(joined[0])).rejects.toThrow("Only the site's owner");
});

test("a token stops working while its account is suspended", async () => {
  const actor = await createAccount(as("suspended"));
  const token = await createToken(actor);
  await setSuspended(owner, actor, true);
  expect(await actorForToken(token)).toBeUndefined();
  await setSuspended(owner, actor, false);
  expect((await actorForToken(token)).id).toBe(actor.id);
});

test("a token has a name and scopes, records its use, and is revoked by its own account alone", async () => {
  await expect(createOwnToken(owner, { name: " ", readOnly: true })).rejects.toThrow("name: is needed");
  const secret = await createOwnToken(owner, { name: "Backups", readOnly: true });
  const { token } = await findToken(secret);
  await revokeToken(await findLocal("suspended"), token.id);
  await revokeToken(owner, "not an id");
  expect(await listTokens(owner)).toMatchObject([
    { name: "Backups", scopes: ["read"], lastUsedAt: expect.any(Date) },
  ]);
  await revokeToken(owner, token.id);
  expect(await findToken(secret)).toBeUndefined();
});

test("profile text stays text, and a link field gets rel=me", async () => {
  const fields = [
    { name: "a", value: "<b>" },
    { name: "", value: "" },
    { name: "Site", value: "https://example.org/" },
  ];
  const saved = await editProfile(owner, { bio: "<script>", fields });
  expect(saved.bioHtml).toContain("&lt;script&gt;");
  expect(saved.fields.map(({ html }) => html)).toEqual([
    "&lt;b&gt;",
    '<a href="https://example.org/" rel="me nofollow noopener">example.org</a>',
  ]);
});

test("the RSA key has 2048 bits", async () => {
  expect((await keyPairsOf(owner))[0].publicKey.algorithm.modulusLength).toBe(2048);
});

test("a handle survives being written and read", async () => {
  const property = fc.property(fc.stringMatching(/^\w{1,20}$/), fc.domain(), (username, host) => {
    fc.pre(!host.includes("xn--"));
    expect(parseHandle(` ${handleOf({ username, host: host.toUpperCase() })} `)).toEqual({ username, host });
  });
  await fc.assert(property, { seed: 1 });
  expect(parseHandle("@alice@Example.com")).toEqual({ username: "alice" });
  expect(parseHandle("bob@bücher.example")).toEqual({ username: "bob", host: "xn--bcher-kva.example" });
});
