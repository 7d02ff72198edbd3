// Each ceremony has two steps: we give the browser a challenge, and check what the device made of it.
import { getAuthenticatorName } from "@better-auth/passkey";
import type {
  AuthenticationResponseJSON,
  PublicKeyCredentialCreationOptionsJSON,
  PublicKeyCredentialRequestOptionsJSON,
} from "@simplewebauthn/browser";
import { and, eq } from "drizzle-orm";
import { z } from "zod";
import { Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { db } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { passkeys } from "@/lib/db/schema/auth";
import { storable } from "@/lib/db/text";
import { getSite } from "@/lib/site/settings";
import { handleOf } from "./address";
import { callAuth, callWithPassword, limitByAddress } from "./call";
import { deviceName } from "./devices";
import { vetSignIn } from "./session";

/** What better-auth reads before it checks the rest. */
const credential = z.looseObject({
  id: z.base64url(),
  response: z.looseObject({ clientDataJSON: z.base64url() }),
});

function readCredential(json: string): unknown {
  try {
    return credential.parse(JSON.parse(json));
  } catch {
    throw new Refusal("The browser's answer is not a passkey.");
  }
}

export async function listPasskeys(actor: Actor): Promise<{ id: string; name: string; createdAt: Date }[]> {
  const rows = await db
    .select()
    .from(passkeys)
    .where(eq(passkeys.userId, actor.id))
    .orderBy(passkeys.createdAt);
  return rows.map(({ id, aaguid, name, createdAt }) => ({
    id,
    name: getAuthenticatorName(aaguid) ?? name ?? "Passkey",
    createdAt,
  }));
}

/** Asks for the password, or a session left open would be enough to add a lasting way in. */
export async function beginPasskey(
  actor: Actor,
  password: string,
): Promise<PublicKeyCredentialCreationOptionsJSON> {
  if ((await listPasskeys(actor)).length >= limits.passkeysPerAccount)
    throw new Refusal(`An account may have ${limits.passkeysPerAccount} passkeys. Remove one first.`);
  await callWithPassword(actor, (api, headers) => api.verifyPassword({ body: { password }, headers }));
  const options = await callAuth((api, headers) => api.generatePasskeyRegistrationOptions({ headers }));
  // What the password manager shows. better-auth would give its own name and the made-up email.
  const name = handleOf(actor);
  const rp = { ...options.rp, name: (await getSite()).name };
  return { ...options, rp, user: { ...options.user, name, displayName: name } };
}

export async function addPasskey(json: string): Promise<void> {
  const response = readCredential(json);
  await callAuth((api, headers) =>
    api.verifyPasskeyRegistration({
      body: { response, name: deviceName(headers.get("user-agent")) },
      headers,
    }),
  );
}

export async function removePasskey(actor: Actor, id: string): Promise<void> {
  await db.delete(passkeys).where(and(eq(passkeys.userId, actor.id), eq(passkeys.id, storable(id))));
}

export async function beginPasskeySignIn(): Promise<PublicKeyCredentialRequestOptionsJSON> {
  // Nothing can be guessed here, but each challenge is stored.
  await limitByAddress("passkey sign-ins", limits.signInsPerQuarterHour * 10);
  return callAuth((api, headers) => api.generatePasskeyAuthenticationOptions({ headers }));
}

export async function signInWithPasskey(json: string): Promise<void> {
  const body = { response: readCredential(json) as AuthenticationResponseJSON };
  const { session } = await callAuth((api, headers) => api.verifyPasskeyAuthentication({ body, headers }));
  await vetSignIn(session.userId, session.token);
}
