import { and, eq, gt, type SQL } from "drizzle-orm";
import { origin } from "@/lib/config/env";
import { Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { db } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { invites } from "@/lib/db/schema/auth";
import { type Credentials, createAccount } from "./create";
import { hashSecret, newSecret } from "./secrets";
import { requireOwner } from "./setup";

const open = (code: string): SQL | undefined =>
  and(eq(invites.hash, hashSecret(code)), gt(invites.expiresAt, new Date()));

/** Returns a link that creates one account. */
export async function createInvite(owner: Actor): Promise<string> {
  requireOwner(owner);
  const code = newSecret();
  const expiresAt = new Date(Date.now() + limits.inviteDays * 86_400_000);
  await db.insert(invites).values({ hash: hashSecret(code), expiresAt });
  return `${origin()}/join?invite=${code}`;
}

export const isInviteOpen = async (code: string): Promise<boolean> =>
  (await db.$count(invites, open(code))) > 0;

export async function joinByInvite(code: string, credentials: Credentials): Promise<Actor> {
  const spent = new Refusal("This invitation is used or has expired.", 403);
  // Checked twice: here before the costly password hash, below against a race.
  if (!(await isInviteOpen(code))) throw spent;
  return createAccount(credentials, async (tx) => {
    if ((await tx.delete(invites).where(open(code)).returning()).length === 0) throw spent;
  });
}
