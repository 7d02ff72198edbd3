import { createHmac } from "node:crypto";
import { cookies, headers } from "next/headers";
import { notFound, redirect } from "next/navigation";
import { sameSecret, siteSecret } from "@/lib/accounts/secrets";
import { clientAddress, env, origin } from "@/lib/config/env";
import { isRefusal, Refusal } from "@/lib/config/refusal";
import { countUse, getValue } from "@/lib/db/kv";
import { accessRule, DASHBOARD, debugLimits, isDashboardOn } from "./settings";

const COOKIE = "waypost-debug";

/** Both the name and the address: a tunnel arrives from loopback, and anyone can claim a Host. */
const isLocalDevelopment = (request: Headers): boolean =>
  process.env.NODE_ENV === "development" &&
  /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/.test(request.get("host") ?? "") &&
  /^(::1|(::ffff:)?127\.[\d.]+)$/.test(clientAddress(request));

/** Only wrong guesses are counted, since a script sends the password with every request. */
async function checkPassword(username: string, password: string): Promise<boolean> {
  const { DEBUG_USERNAME, DEBUG_PASSWORD } = env();
  if (!DEBUG_PASSWORD) return false;
  const guesses = ["dashboard logins", clientAddress(await headers())];
  if (((await getValue<number>(["rate", ...guesses])) ?? 0) >= debugLimits.loginsPerQuarterHour) {
    throw new Refusal("Too many wrong passwords. Try again in 15 minutes.", 429);
  }
  const matches = [sameSecret(password, DEBUG_PASSWORD), sameSecret(username, DEBUG_USERNAME ?? username)];
  if (matches.every(Boolean)) return true;
  await countUse(guesses, 15 * 60);
  return false;
}

/** Covers the login too, so that changing it signs everyone out. */
async function sessionUntil(expires: number): Promise<string> {
  const signed = JSON.stringify([expires, env().DEBUG_USERNAME, env().DEBUG_PASSWORD]);
  return `${expires}.${createHmac("sha256", await siteSecret("debug"))
    .update(signed)
    .digest("hex")}`;
}

async function isAdmitted(): Promise<boolean> {
  const request = await headers();
  if (isLocalDevelopment(request) || (await accessRule()?.(request))) return true;
  const session = (await cookies()).get(COOKIE)?.value ?? "";
  const expires = Number.parseInt(session, 10);
  if (expires > Date.now() && sameSecret(session, await sessionUntil(expires))) return true;
  const basic = request.get("authorization")?.match(/^Basic (.+)/i)?.[1];
  if (!basic) return false;
  const [username = "", ...password] = Buffer.from(basic, "base64").toString().split(":");
  return checkPassword(username, password.join(":"));
}

export async function logIn(username: string, password: string): Promise<void> {
  if (!(await checkPassword(username, password))) throw new Refusal("That login is wrong.", 401);
  const expires = Date.now() + debugLimits.sessionHours * 3_600_000;
  const secure = origin().startsWith("https:");
  (await cookies()).set(COOKIE, await sessionUntil(expires), {
    path: DASHBOARD,
    expires,
    httpOnly: true,
    sameSite: "lax",
    secure,
  });
}

/** Every page and action of the dashboard starts with this. */
export async function requireAccess(next: string): Promise<void> {
  if (!isDashboardOn()) notFound();
  const admitted = await isAdmitted().catch((error: unknown) =>
    isRefusal(error) ? false : Promise.reject(error),
  );
  if (!admitted) redirect(`${DASHBOARD}/login?next=${encodeURIComponent(next)}`);
}

/** Answers with what `load` gives, if the caller may see it. */
export async function guardedJson(load: () => Promise<unknown>): Promise<Response> {
  const noStore = { "cache-control": "private, no-store" };
  try {
    if (!(await isAdmitted())) throw new Refusal("The dashboard needs its login.", 401);
    return Response.json(await load(), { headers: noStore });
  } catch (error) {
    if (!isRefusal(error)) throw error;
    const challenge = { ...noStore, "www-authenticate": 'Basic realm="debug", charset="UTF-8"' };
    return Response.json({ error: error.message }, { status: error.status, headers: challenge });
  }
}
