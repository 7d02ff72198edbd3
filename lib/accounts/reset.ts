// The ways back in for someone who is locked out. The site sends no email, so each is a token passed by hand.
import { and, eq, gt, type SQL } from "drizzle-orm";
import { env, origin } from "@/lib/config/env";
import { Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { db } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { users, verifications } from "@/lib/db/schema/auth";
import { kv } from "@/lib/db/schema/federation";
import { getLogger } from "@/lib/logging";
import { resetPassword } from "./create";
import { findActor, findOwner, requireActor } from "./find";
import { hashSecret, newSecret, sameSecret } from "./secrets";
import { requireOwner } from "./setup";

export const RECOVERY_TOKEN_LENGTH = 16;

const LINK = "reset-link";
const isLink = eq(verifications.identifier, LINK);

const open = (token: string): SQL | undefined =>
  and(isLink, eq(verifications.id, hashSecret(token)), gt(verifications.expiresAt, new Date()));

/** Returns a link with which a member chooses a new password. It replaces their earlier one. */
export async function createResetLink(owner: Actor, memberId: string): Promise<string> {
  requireOwner(owner);
  const member = await requireActor(memberId);
  // Otherwise the owner's open session would be enough to take the site.
  if (member.isOwner) throw new Refusal("Change your own password in the settings.");
  if ((await db.$count(users, eq(users.id, member.id))) === 0)
    throw new Refusal("That account does not sign in here.");
  const token = newSecret();
  const expiresAt = new Date(Date.now() + limits.resetLinkHours * 3_600_000);
  await db.delete(verifications).where(and(isLink, eq(verifications.value, member.id)));
  await db
    .insert(verifications)
    .values({ id: hashSecret(token), identifier: LINK, value: member.id, expiresAt });
  return `${origin()}/reset?token=${token}`;
}

/** Whose password a link resets, while it still does. */
export async function resetLinkHolder(token: string): Promise<Actor | undefined> {
  const [link] = await db.select().from(verifications).where(open(token));
  return findActor(link?.value);
}

export async function resetByLink(token: string, password: string): Promise<Actor> {
  const spent = new Refusal("This link is used or has expired.", 403);
  const member = await resetLinkHolder(token);
  if (!member) throw spent;
  await resetPassword(member.username, password, async (tx) => {
    if ((await tx.delete(verifications).where(open(token)).returning()).length === 0) throw spent;
  });
  return member;
}

/** Whoever can change the host's settings owns the site. A value works once, so one left behind does no harm. */
export async function recoverOwner(token: string, password: string): Promise<Actor> {
  const { RECOVERY_TOKEN } = env();
  if (!RECOVERY_TOKEN) throw new Refusal("RECOVERY_TOKEN is not set. Set it, then deploy or restart.", 403);
  if (RECOVERY_TOKEN.length < RECOVERY_TOKEN_LENGTH)
    throw new Refusal(`RECOVERY_TOKEN needs at least ${RECOVERY_TOKEN_LENGTH} characters.`, 403);
  if (!sameSecret(token.trim(), RECOVERY_TOKEN)) throw new Refusal("The recovery token is wrong.", 403);
  const owner = await findOwner();
  if (!owner) throw new Refusal("This site has no owner yet.", 404);
  await resetPassword(owner.username, password, async (tx) => {
    const key = ["site", "spent recovery token", hashSecret(RECOVERY_TOKEN)];
    const marked = await tx.insert(kv).values({ key, value: true }).onConflictDoNothing().returning();
    if (marked.length === 0) throw new Refusal("This recovery token was used. Set a new one.", 403);
  });
  getLogger("auth").warn("The owner's password was reset with RECOVERY_TOKEN.");
  return owner;
}
