import { eq } from "drizzle-orm";
import { z } from "zod";
import { hashSecret, newSecret } from "@/lib/accounts/secrets";
import { parseOrRefuse, Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { db } from "@/lib/db";
import { isId, newId } from "@/lib/db/columns";
import { rateLimit } from "@/lib/db/kv";
import { type App, apps } from "@/lib/db/schema/api";
import { typedText } from "@/lib/db/text";
import { apiLimits } from "../limits";
import { optional } from "../params";
import { covers, scopeList } from "./scopes";

/** Stands for a redirect URI when the app wants the code shown, to be copied. */
export const OUT_OF_BAND = "urn:ietf:wg:oauth:2.0:oob";

/** Schemes by which a browser runs or shows something itself. Any other may be an app's own. */
const BROWSER_SCHEME = /^(javascript|vbscript|data|blob|file|filesystem|about|view-source|jar):/i;

function isRedirectUri(text: string): boolean {
  const url = /^[!-~]+$/.test(text) && URL.parse(text);
  if (!url || BROWSER_SCHEME.test(url.protocol) || text.includes("#") || url.username || url.password)
    return false;
  // A browser would read `https:path` as a path on this site.
  return !/^https?:/i.test(text) || /^https?:\/\//i.test(text);
}

const redirectUri = z
  .string("is needed")
  .max(apiLimits.uriLength)
  .refine(isRedirectUri, "must be a whole address in ASCII, with no fragment or password, and no script");

const registration = z.object({
  client_name: typedText(limits.nameLength).min(1, "is needed"),
  // A list, or one on each line.
  redirect_uris: z.preprocess(
    (value) =>
      [value].flat().flatMap((one) => (typeof one === "string" ? one.trim().split(/\s*\n\s*/) : one)),
    z.array(redirectUri).min(1).max(apiLimits.redirectUris),
  ),
  scopes: optional(scopeList),
  website: optional(typedText(apiLimits.uriLength).pipe(z.url({ protocol: /^https?$/ }))),
});

/** Anyone may register an app. It can do nothing until a person allows it. */
export async function registerApp(params: unknown, address: string): Promise<{ app: App; secret: string }> {
  const given = parseOrRefuse(registration, params);
  await rateLimit("new apps", address, apiLimits.registrationsPerHour, 3600);
  await rateLimit("new apps", "everyone", apiLimits.registrationsPerHour * 10, 3600);
  const secret = newSecret();
  const app: App = {
    id: newId(),
    name: given.client_name,
    website: given.website ?? null,
    secretHash: hashSecret(secret),
    redirectUris: given.redirect_uris,
    scopes: given.scopes ?? ["read"],
    used: false,
    createdAt: new Date(),
  };
  await db.insert(apps).values(app);
  return { app, secret };
}

export async function findApp(id: unknown): Promise<App | undefined> {
  return isId(id) ? (await db.select().from(apps).where(eq(apps.id, id)))[0] : undefined;
}

/** A refusal with one of RFC 6749's error codes, by which an app decides what to do next. */
export class OAuthRefusal extends Refusal {
  constructor(
    readonly code: string,
    message: string,
    status = 400,
  ) {
    super(message, status);
  }
}

/** The scopes that a request names, which must be among those that the app registered. */
export function scopesAsked(app: App, asked: string | undefined): string[] {
  if (!asked) return covers(app.scopes, "read") ? ["read"] : app.scopes;
  const { data } = scopeList.safeParse(asked);
  if (data?.every((scope) => covers(app.scopes, scope))) return data;
  throw new OAuthRefusal(
    "invalid_scope",
    `The app may ask only for what it registered: ${app.scopes.join(" ")}.`,
  );
}
