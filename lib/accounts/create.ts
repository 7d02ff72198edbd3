import { hashPassword } from "better-auth/crypto";
import { eq, sql } from "drizzle-orm";
import { z } from "zod";
import { parseOrRefuse, Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { type Db, db } from "@/lib/db";
import { newId } from "@/lib/db/columns";
import { type Actor, actors } from "@/lib/db/schema/actors";
import { logins, passkeys, sessions, twoFactors, users, verifications } from "@/lib/db/schema/auth";
import { findLocal } from "./find";
import { accountHooks } from "./hooks";

export type Credentials = { username: string; password: string };

const { min, max } = limits.passwordLength;
const password = z
  .string()
  .min(min, `needs at least ${min} characters`)
  .max(max, `may have ${max} characters`);
const credentials = z.object({
  username: z
    .string()
    .trim()
    .regex(/^\w{1,30}$/, "may have up to 30 letters, digits and underscores")
    .toLowerCase(),
  password,
});

/** better-auth wants an address for each user. This one can never receive mail. */
export const emailOf = (username: string): string => `${username}@users.invalid`;

/**
 * Creates a person's account; the first is the owner. The caller decides who may do this:
 * `admit` runs in the same transaction and throws to refuse.
 */
export async function createAccount(
  input: Credentials,
  admit?: (tx: Db, isFirst: boolean) => Promise<void>,
): Promise<Actor> {
  const { username, password } = parseOrRefuse(credentials, input);
  const taken = new Refusal(`The name ${username} is taken.`, 409);
  if (await accountHooks.reserves?.(username)) throw taken;
  const hash = await hashPassword(password);
  return db.transaction(async (tx) => {
    await tx.execute(sql`select pg_advisory_xact_lock(hashtext('create account'))`);
    const isOwner = (await tx.$count(actors, eq(actors.isOwner, true))) === 0;
    await admit?.(tx, isOwner);
    const [actor] = await tx
      .insert(actors)
      .values({ type: "Person", username, isOwner })
      .onConflictDoNothing()
      .returning();
    if (!actor) throw taken;
    const userId = actor.id;
    await tx.insert(users).values({ id: userId, name: username, email: emailOf(username) });
    await tx
      .insert(logins)
      .values({ id: newId(), userId, accountId: userId, providerId: "credential", password: hash });
    return actor;
  });
}

export const checkNewPassword = (typed: string): string =>
  parseOrRefuse(z.object({ password }), { password: typed }).password;

/**
 * Rescues an account: afterwards the new password is the only way to sign in, since the codes may be lost and
 * a passkey may be an intruder's. API tokens stay. `admit` runs in the same transaction and throws to refuse.
 */
export async function resetPassword(
  username: string,
  newPassword: string,
  admit?: (tx: Db) => Promise<void>,
): Promise<void> {
  const hash = await hashPassword(checkNewPassword(newPassword));
  const userId = (await findLocal(username))?.id ?? "";
  await db.transaction(async (tx) => {
    await admit?.(tx);
    const changed = await tx
      .update(logins)
      .set({ password: hash })
      .where(eq(logins.accountId, userId))
      .returning();
    if (changed.length === 0) throw new Refusal(`There is no account named ${username}.`, 404);
    await tx.update(users).set({ twoFactorEnabled: false }).where(eq(users.id, userId));
    for (const table of [sessions, passkeys, twoFactors])
      await tx.delete(table).where(eq(table.userId, userId));
    await tx.delete(verifications).where(eq(verifications.value, userId));
  });
}
