import { eq } from "drizzle-orm";
import { headers } from "next/headers";
import { cache } from "react";
import { Refusal } from "@/lib/config/refusal";
import { db } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { sessions, verifications } from "@/lib/db/schema/auth";
import { isActive } from "./address";
import { callAuth, callWithPassword, WRONG_CREDENTIALS } from "./call";
import { type Credentials, checkNewPassword, emailOf } from "./create";
import { findActor, findLocal } from "./find";

const SUSPENDED = "This account is suspended.";

export const currentSession = cache(async (): Promise<{ id: string; userId: string } | undefined> => {
  if (!(await headers()).get("cookie")?.includes(".session_token=")) return undefined;
  return (await callAuth((api, headers) => api.getSession({ headers })))?.session;
});

/** Who is signed in, in a page, a server action or a route handler. */
export const currentActor = cache(async (): Promise<Actor | undefined> => {
  const actor = await findActor((await currentSession())?.userId);
  return actor && isActive(actor) ? actor : undefined;
});

/**
 * Checks the password and sets the session cookie, unless the account also wants a one-time code:
 * then `signInWithCode` does. Call it from a server action.
 */
export async function signIn({ username, password }: Credentials): Promise<{ needsCode: boolean }> {
  const actor = await findLocal(username.trim().replace(/^@/, ""));
  // Usernames are public here, so answering early gives nothing away.
  if (!actor) throw new Refusal(WRONG_CREDENTIALS, 401);
  if (actor.suspendedAt) throw new Refusal(SUSPENDED, 403);
  const body = { email: emailOf(actor.username), password };
  const answer = await callWithPassword(actor, (api, headers) => api.signInEmail({ body, headers }));
  return { needsCode: "twoFactorRedirect" in answer };
}

/** Takes back the session that better-auth has just made, if the account is suspended or there is an `objection`. */
export async function vetSignIn(userId: string, token: string, objection?: string): Promise<void> {
  const reason = (await findActor(userId))?.suspendedAt ? SUSPENDED : objection;
  if (!reason) return;
  await db.delete(sessions).where(eq(sessions.token, token));
  await signOut();
  throw new Refusal(reason, 403);
}

/** Ends every session of the account, and gives this browser a new one. */
export async function changePassword(actor: Actor, currentPassword: string, typed: string): Promise<void> {
  const body = { currentPassword, newPassword: checkNewPassword(typed), revokeOtherSessions: true };
  await callWithPassword(actor, (api, headers) => api.changePassword({ body, headers }));
  // Reset links, and sign-ins that the old password began and that wait for a code.
  await db.delete(verifications).where(eq(verifications.value, actor.id));
}

export async function signOut(): Promise<void> {
  await callAuth((api, headers) => api.signOut({ headers }));
}
