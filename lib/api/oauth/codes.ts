import { createHash } from "node:crypto";
import { and, eq, gt } from "drizzle-orm";
import { hashSecret, newSecret } from "@/lib/accounts/secrets";
import { Refusal } from "@/lib/config/refusal";
import { db } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { type App, appCodes, apps } from "@/lib/db/schema/api";
import { apiLimits } from "../limits";
import { findApp, OAuthRefusal, scopesAsked } from "./apps";

/** What an app asks of a person. Only `readAsk` makes one, so its address is one that was registered. */
export type Ask = { app: App; redirectUri: string; scopes: string[]; challenge?: string; state?: string };
type Code = typeof appCodes.$inferSelect;

/** Reads the query of /oauth/authorize. A fault is shown to the person, and redirects nowhere. */
export async function readAsk(query: Record<string, string | undefined>): Promise<Ask> {
  const { redirect_uri: redirectUri = "", code_challenge: challenge, code_challenge_method: method } = query;
  const app = await findApp(query.client_id);
  if (!app) throw new Refusal("This site does not know the app. Start signing in again from the app.");
  // Apps' addresses are too varied to normalise, so they are compared as written.
  if (!app.redirectUris.includes(redirectUri))
    throw new Refusal("The app wants to send you to an address that it did not register.");
  if (query.response_type !== "code") throw new Refusal('The only response_type is "code".');
  if ((challenge || method) && !(method === "S256" && /^[\w-]{43}=?$/.test(challenge ?? "")))
    throw new Refusal("PKCE needs code_challenge_method S256, and a code_challenge made with it.");
  const scopes = scopesAsked(app, query.scope);
  return {
    app,
    redirectUri,
    scopes,
    challenge: challenge?.replace("=", "") || undefined,
    state: query.state,
  };
}

export async function issueCode(actor: Actor, { app, redirectUri, scopes, challenge }: Ask): Promise<string> {
  const code = newSecret();
  const expiresAt = new Date(Date.now() + apiLimits.codeMinutes * 60_000);
  await db.update(apps).set({ used: true }).where(eq(apps.id, app.id));
  await db.insert(appCodes).values({
    hash: hashSecret(code),
    appId: app.id,
    actorId: actor.id,
    redirectUri,
    scopes,
    challenge,
    expiresAt,
  });
  return code;
}

/** The registered address, letter for letter, with the answer added to its query. */
export function answerUri({ redirectUri, state }: Ask, answer: Record<string, string>): string {
  const query = new URLSearchParams({ ...answer, ...(state && { state }) });
  // Apple's URL parser does not read "+" as a space.
  return `${redirectUri}${redirectUri.includes("?") ? "&" : "?"}${String(query).replaceAll("+", "%20")}`;
}

export async function findCode(code: string): Promise<Code | undefined> {
  const live = and(eq(appCodes.hash, hashSecret(code)), gt(appCodes.expiresAt, new Date()));
  return (await db.select().from(appCodes).where(live))[0];
}

/** Uses a code up, if all that it is bound to matches. */
export async function redeemCode(
  app: App,
  given: { code?: string; redirect_uri?: string; code_verifier?: string },
): Promise<Code> {
  const invalid = (message: string): Refusal => new OAuthRefusal("invalid_grant", message);
  const gone = invalid("The code is wrong, used, expired or another app's.");
  const code = await findCode(given.code ?? "");
  if (code?.appId !== app.id) throw gone;
  if (code.redirectUri !== given.redirect_uri) throw invalid("The code was made for another redirect_uri.");
  // Both ways: a verifier with no challenge means that someone took the challenge out.
  const proof = given.code_verifier
    ? createHash("sha256").update(given.code_verifier).digest("base64url")
    : null;
  if (proof !== code.challenge) throw invalid("The code_verifier does not match the code_challenge.");
  const [taken] = await db.delete(appCodes).where(eq(appCodes.hash, code.hash)).returning();
  if (!taken) throw gone;
  return taken;
}
