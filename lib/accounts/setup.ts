import { env, origin } from "@/lib/config/env";
import { Refusal } from "@/lib/config/refusal";
import type { Actor } from "@/lib/db/schema/actors";
import { type Credentials, createAccount } from "./create";
import { findOwner } from "./find";
import { sameSecret, siteSecret } from "./secrets";

const setupToken = async (): Promise<string> => env().SETUP_TOKEN ?? siteSecret("setup");

/** The link that creates the first account, until there is one. */
export async function setupLink(): Promise<string | undefined> {
  return (await findOwner())
    ? undefined
    : `${origin()}/setup?token=${encodeURIComponent(await setupToken())}`;
}

export async function createOwner(token: string, credentials: Credentials): Promise<Actor> {
  if (!sameSecret(token, await setupToken())) throw new Refusal("The setup token is wrong.", 403);
  return createAccount(credentials, async (_tx, isFirst) => {
    if (!isFirst) throw new Refusal("This site already has an owner.", 403);
  });
}

export function requireOwner(actor: Actor): void {
  if (!actor.isOwner) throw new Refusal("Only the site's owner can do that.", 403);
}
