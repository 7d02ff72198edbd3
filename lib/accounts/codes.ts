// One-time codes from an authenticator app (RFC 6238), and the recovery codes that stand in for them.
import { eq } from "drizzle-orm";
import { renderSVG } from "uqr";
import { db } from "@/lib/db";
import { countUse } from "@/lib/db/kv";
import type { Actor } from "@/lib/db/schema/actors";
import { users } from "@/lib/db/schema/auth";
import { getSite } from "@/lib/site/settings";
import { handleOf } from "./address";
import { callAuth, callWithPassword } from "./call";
import { hashSecret } from "./secrets";
import { vetSignIn } from "./session";

export type CodeSetup = { key: string; uri: string; qrCode: string; recoveryCodes: string[] };

/** better-auth takes the code of this half minute, the one before and the one after. */
const VALID_SECONDS = 90;

const grouped = (code: string): string => code.replace(/.{4}(?!$)/g, "$&-");

/** Undoes grouping, capitals and the full-width digits of East Asian keyboards. */
const bare = (typed: string): string => typed.normalize("NFKC").replace(/[\s-]/g, "").toLowerCase();

/** How many recovery codes are unused, or undefined if the account asks for no codes. */
export async function recoveryCodesLeft({ id: userId }: Actor): Promise<number | undefined> {
  const [user] = await db.select().from(users).where(eq(users.id, userId));
  if (!user?.twoFactorEnabled) return undefined;
  return (await callAuth((api) => api.viewBackupCodes({ body: { userId } }))).backupCodes.length;
}

/** Makes a secret for the app. Sign-in asks for no code until `confirmCodes` has proved that the app has it. */
export async function beginCodes(actor: Actor, password: string): Promise<CodeSetup> {
  const made = await callWithPassword(actor, (api, headers) =>
    api.enableTwoFactor({ body: { password }, headers }),
  );
  if (made.method !== "totp") throw new Error("better-auth made no secret.");
  const key = new URL(made.totpURI).searchParams.get("secret") ?? "";
  // better-auth's address names the account by its made-up email. A colon would split the label.
  const [issuer, account] = [(await getSite()).name, handleOf(actor)].map((part) =>
    encodeURIComponent(part.replaceAll(":", " ")),
  );
  const uri = `otpauth://totp/${issuer}:${account}?secret=${key}&issuer=${issuer}`;
  const qrCode = `data:image/svg+xml,${encodeURIComponent(renderSVG(uri, { border: 4 }))}`;
  return { key, uri, qrCode, recoveryCodes: made.backupCodes.map(grouped) };
}

export async function confirmCodes(code: string): Promise<void> {
  await callAuth((api, headers) => api.verifyTOTP({ body: { code: bare(code) }, headers }));
}

export async function endCodes(actor: Actor, password: string): Promise<void> {
  await callWithPassword(actor, (api, headers) => api.disableTwoFactor({ body: { password }, headers }));
}

export async function replaceRecoveryCodes(actor: Actor, password: string): Promise<string[]> {
  const made = await callWithPassword(actor, (api, headers) =>
    api.generateBackupCodes({ body: { password }, headers }),
  );
  return made.backupCodes.map(grouped);
}

/** Finishes what `signIn` began, with either kind of code. */
export async function signInWithCode(typed: string): Promise<void> {
  const body = { code: bare(typed) };
  const { user, token = "" } = await callAuth((api, headers) =>
    /^\d{6}$/.test(body.code) ? api.verifyTOTP({ body, headers }) : api.verifyBackupCode({ body, headers }),
  );
  // better-auth would take the same code again while it lasts, from whoever saw it typed.
  const uses = await countUse(["one-time code", user.id, hashSecret(body.code)], VALID_SECONDS);
  await vetSignIn(user.id, token, uses > 1 ? "That code was used. Start again with the next." : undefined);
}
