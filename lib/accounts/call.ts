// How pages and actions call better-auth: with the request's cookies, our limits and our words.
import { isAPIError } from "better-auth/api";
import { cookies, headers } from "next/headers";
import { clientAddress } from "@/lib/config/env";
import { Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { deleteValue, rateLimit } from "@/lib/db/kv";
import type { Actor } from "@/lib/db/schema/actors";
import { type Auth, getAuth } from "./auth";

type Call<T> = (api: Auth["api"], headers: Headers) => Promise<T>;

const ATTEMPTS = "sign-in attempts";

export const WRONG_CREDENTIALS = "The username or password is wrong.";

/** By better-auth's error code. Other errors keep its own words. */
const MESSAGES: Record<string, string> = {
  INVALID_EMAIL_OR_PASSWORD: WRONG_CREDENTIALS,
  INVALID_PASSWORD: "The password is wrong.",
  INVALID_CODE: "That code is wrong. If the next one is too, check the device's clock.",
  INVALID_BACKUP_CODE: "That is neither a 6-digit code nor an unused recovery code.",
  INVALID_TWO_FACTOR_COOKIE: "This sign-in has expired. Start again.",
  TOO_MANY_ATTEMPTS_REQUEST_NEW_CODE: "Too many wrong codes. Start again.",
  ACCOUNT_TEMPORARILY_LOCKED: "Too many wrong codes. Try again in 15 minutes.",
  PASSKEY_NOT_FOUND: "This site does not know that passkey. It may have been removed.",
  CHALLENGE_NOT_FOUND: "That took too long. Try again.",
};

export async function callAuth<T>(call: Call<T>): Promise<T> {
  const request = new Headers(await headers());
  // After an action has replaced the session, only `cookies()` knows, and the page is drawn again.
  const jar = (await cookies()).getAll().map(({ name, value }) => `${name}=${encodeURIComponent(value)}`);
  request.set("cookie", jar.join("; "));
  try {
    return await call((await getAuth()).api, request);
  } catch (error) {
    if (!isAPIError(error) || error.statusCode >= 500) throw error;
    throw new Refusal(MESSAGES[error.body?.code ?? ""] ?? `${error.message}.`, error.statusCode);
  }
}

/** A call that checks the account's password. Wrong guesses are counted together, whichever form they came by. */
export async function callWithPassword<T>(actor: Actor, call: Call<T>): Promise<T> {
  // Tightly by address, so that one guesser cannot lock the account's holder out, and loosely in all.
  const caller = `${actor.id} ${clientAddress(await headers())}`;
  await rateLimit(ATTEMPTS, caller, limits.signInsPerQuarterHour, 15 * 60);
  await rateLimit(ATTEMPTS, actor.id, limits.signInsPerQuarterHour * 10, 15 * 60);
  const result = await callAuth(call);
  await deleteValue(["rate", ATTEMPTS, caller]);
  return result;
}

/** Limits an attempt that names no account. `what` is plural. */
export async function limitByAddress(what: string, max: number): Promise<void> {
  await rateLimit(what, clientAddress(await headers()), max, 15 * 60);
}
