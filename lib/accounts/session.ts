import { isAPIError } from "better-auth/api";
import { headers } from "next/headers";
import { cache } from "react";
import { clientAddress } from "@/lib/config/env";
import { Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { deleteValue, rateLimit } from "@/lib/db/kv";
import type { Actor } from "@/lib/db/schema/actors";
import { isActive } from "./address";
import { getAuth } from "./auth";
import { type Credentials, emailOf } from "./create";
import { findActor, findLocal } from "./find";

const ATTEMPTS = "sign-in attempts";

/** Who is signed in, in a page, a server action or a route handler. */
export const currentActor = cache(async (): Promise<Actor | undefined> => {
  const request = await headers();
  if (!request.has("cookie")) return undefined;
  const session = await (await getAuth()).api.getSession({ headers: request });
  const actor = await findActor(session?.user.id);
  return actor && isActive(actor) ? actor : undefined;
});

/** Checks the password and sets the session cookie. Call it from a server action. */
export async function signIn({ username, password }: Credentials): Promise<void> {
  const wrong = new Refusal("The username or password is wrong.", 401);
  const actor = await findLocal(username.trim().replace(/^@/, ""));
  // Usernames are public here, so answering early gives nothing away.
  if (!actor) throw wrong;
  if (actor.suspendedAt) throw new Refusal("This account is suspended.", 403);
  // Tightly by address, so that one guesser cannot lock the account's holder out, and loosely in all.
  const caller = `${actor.id} ${clientAddress(await headers())}`;
  await rateLimit(ATTEMPTS, caller, limits.signInsPerQuarterHour, 15 * 60);
  await rateLimit(ATTEMPTS, actor.id, limits.signInsPerQuarterHour * 10, 15 * 60);
  try {
    const body = { email: emailOf(actor.username), password };
    await (await getAuth()).api.signInEmail({ body, headers: await headers() });
  } catch (error) {
    throw isAPIError(error) && error.statusCode < 500 ? wrong : error;
  }
  await deleteValue(["rate", ATTEMPTS, caller]);
}

export async function signOut(): Promise<void> {
  await (await getAuth()).api.signOut({ headers: await headers() });
}
