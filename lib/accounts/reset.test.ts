import { verifyPassword } from "better-auth/crypto";
import { beforeAll, expect, test } from "vitest";
import { overrideEnv } from "@/lib/config/env";
import { pool } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { useDatabase } from "@/tests/support/database";
import { createAccount } from "./create";
import { createResetLink, recoverOwner, resetByLink } from "./reset";

useDatabase();
let owner: Actor, member: Actor;
beforeAll(async () => {
  owner = await createAccount({ username: "owner", password: "a long password" });
  member = await createAccount({ username: "member", password: "a long password" });
});

const newLink = async () => new URL(await createResetLink(owner, member.id)).searchParams.get("token");

async function hasPassword(actor, password: string) {
  const { rows } = await pool.query("select password from logins where user_id = $1", [actor.id]);
  return verifyPassword({ hash: rows[0].password, password });
}

test("only the owner makes a reset link, and only for a member", async () => {
  await expect(createResetLink(member, member.id)).rejects.toThrow("Only the site's owner");
  await expect(createResetLink(owner, owner.id)).rejects.toThrow("your own password");
  await expect(createResetLink(owner, "nobody")).rejects.toThrow("no such account");
});

test("the newest link works once, and a bad password does not spend it", async () => {
  const [older, token] = [await newLink(), await newLink()];
  await expect(resetByLink(older, "by the older link")).rejects.toThrow("used or has expired");
  await expect(resetByLink(token, "short")).rejects.toThrow("needs at least 8");
  const passwords = ["the first try", "the second try"];
  const tries = await Promise.allSettled(passwords.map((password) => resetByLink(token, password)));
  expect(tries.map(({ status }) => status).sort()).toEqual(["fulfilled", "rejected"]);
  expect(await hasPassword(member, passwords[tries.findIndex(({ value }) => value)])).toBe(true);
});

test("a link expires", async () => {
  const token = await newLink();
  await pool.query("update verifications set expires_at = expires_at - interval '24 hours 1 second'");
  await expect(resetByLink(token, "a day too late")).rejects.toThrow("used or has expired");
});

test("each long value of RECOVERY_TOKEN resets the owner's password once", async () => {
  const recover = (setting: string, typed = setting) => {
    overrideEnv({ RECOVERY_TOKEN: setting });
    return recoverOwner(typed, `with ${setting}`);
  };
  const [first, second] = ["the first long token", "the second long token"];
  await expect(recover("")).rejects.toThrow("is not set");
  await expect(recover("too short")).rejects.toThrow("at least 16");
  await expect(recover(first, "a guess")).rejects.toThrow("is wrong");
  await recover(first);
  await recover(second);
  // As after a rollback to a deployment that still has the first.
  await expect(recover(first)).rejects.toThrow("was used");
  expect(await hasPassword(owner, `with ${second}`)).toBe(true);
});
