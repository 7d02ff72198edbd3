import { eq } from "drizzle-orm";
import { z } from "zod";
import { requireActor } from "@/lib/accounts/find";
import { hashSecret, newSecret, sameSecret } from "@/lib/accounts/secrets";
import { createToken, findToken } from "@/lib/accounts/tokens";
import { parseOrRefuse, Refusal } from "@/lib/config/refusal";
import { db } from "@/lib/db";
import { rateLimit } from "@/lib/db/kv";
import type { Actor } from "@/lib/db/schema/actors";
import { type App, appTokens } from "@/lib/db/schema/api";
import { apiTokens } from "@/lib/db/schema/auth";
import { apiLimits } from "../limits";
import { text } from "../params";
import { findApp, OAuthRefusal, scopesAsked } from "./apps";
import { redeemCode } from "./codes";

/** Whose a token is. An app's own has no actor, and one from the command line no app. */
export type Bearer = { actor?: Actor; appId: string | null; scopes: string[] | null };

export async function findBearer(token: string): Promise<Bearer | undefined> {
  const found = await findToken(token);
  if (found) return { ...found.token, actor: found.actor };
  return (
    await db
      .select()
      .from(appTokens)
      .where(eq(appTokens.hash, hashSecret(token)))
  )[0];
}

/** The app whose id and secret are in the body, or in HTTP Basic. */
export async function authenticateApp(headers: Headers, params: unknown): Promise<App> {
  const basic = headers.get("authorization")?.match(/^Basic +(\S+)/i)?.[1];
  const body = parseOrRefuse(z.object({ client_id: text, client_secret: text }), params);
  const [id, secret = ""] = basic
    ? Buffer.from(basic, "base64").toString().split(":")
    : [body.client_id, body.client_secret];
  const app = await findApp(id);
  if (app && sameSecret(hashSecret(secret), app.secretHash)) return app;
  throw new OAuthRefusal("invalid_client", "The client_id or client_secret is wrong.", 401);
}

// What a grant does not use is ignored: apps send `scope` with a code, and `redirect_uri` without one.
const tokenParams = z.object({
  grant_type: text,
  scope: text,
  code: text,
  redirect_uri: text,
  code_verifier: text,
});

export async function grantToken(app: App, params: unknown): Promise<{ token: string; scopes: string[] }> {
  const given = parseOrRefuse(tokenParams, params);
  if (given.grant_type === "authorization_code") {
    const { actorId, scopes } = await redeemCode(app, given);
    return {
      token: await createToken(await requireActor(actorId), { name: app.name, scopes, appId: app.id }),
      scopes,
    };
  }
  if (given.grant_type !== "client_credentials")
    throw new OAuthRefusal(
      "unsupported_grant_type",
      "The grant_type is authorization_code or client_credentials.",
    );
  const [token, scopes] = [newSecret(), scopesAsked(app, given.scope)];
  await rateLimit("app tokens", app.id, apiLimits.appTokensPerHour, 3600);
  await db.insert(appTokens).values({ hash: hashSecret(token), appId: app.id, scopes });
  return { token, scopes };
}

/** A token that is already gone is no error. */
export async function revoke(app: App, params: unknown): Promise<void> {
  const { token } = parseOrRefuse(z.object({ token: text }), params);
  if (!token) throw new Refusal("token: is needed");
  for (const table of [apiTokens, appTokens]) {
    const hash = eq(table.hash, hashSecret(token));
    const [row] = await db.select({ appId: table.appId }).from(table).where(hash);
    if (row && row.appId !== app.id)
      throw new OAuthRefusal("unauthorized_client", "That token is not this app's.", 403);
    await db.delete(table).where(hash);
  }
}
