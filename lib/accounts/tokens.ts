import { and, desc, eq, isNull } from "drizzle-orm";
import { z } from "zod";
import { parseOrRefuse, Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { db } from "@/lib/db";
import { isId } from "@/lib/db/columns";
import { type Actor, actors } from "@/lib/db/schema/actors";
import { apiTokens } from "@/lib/db/schema/auth";
import { typedText } from "@/lib/db/text";
import { active } from "./find";
import { hashSecret, newSecret } from "./secrets";

export type Token = typeof apiTokens.$inferSelect;

/** A use is recorded this seldom, so that reading the API is not a write each time. */
const LAST_USED_MS = 10 * 60_000;

/** Without `scopes`, the token has full access. An app's token takes the app's name. */
export async function createToken(
  actor: Actor,
  { name, scopes, appId }: Partial<Pick<Token, "name" | "scopes" | "appId">> = {},
): Promise<string> {
  const token = newSecret();
  await db.insert(apiTokens).values({ hash: hashSecret(token), actorId: actor.id, name, scopes, appId });
  return token;
}

/** A token that a person makes for a script of their own. */
export async function createOwnToken(
  actor: Actor,
  input: { name: string; readOnly: boolean },
): Promise<string> {
  const { name } = parseOrRefuse(z.object({ name: typedText(limits.nameLength).min(1, "is needed") }), input);
  const made = await db.$count(apiTokens, and(eq(apiTokens.actorId, actor.id), isNull(apiTokens.appId)));
  if (made >= limits.tokensPerAccount)
    throw new Refusal(`An account may have ${limits.tokensPerAccount} tokens. Revoke one first.`);
  return createToken(actor, { name, scopes: input.readOnly ? ["read"] : null });
}

/** The token's row and its account, while that is active. It counts as a use. */
export async function findToken(secret: string): Promise<{ actor: Actor; token: Token } | undefined> {
  const hash = eq(apiTokens.hash, hashSecret(secret));
  const [found] = await db
    .select({ actor: actors, token: apiTokens })
    .from(apiTokens)
    .innerJoin(actors, eq(actors.id, apiTokens.actorId))
    .where(and(hash, active));
  if (found && Date.now() - Number(found.token.lastUsedAt) > LAST_USED_MS)
    await db.update(apiTokens).set({ lastUsedAt: new Date() }).where(hash);
  return found;
}

export const actorForToken = async (secret: string): Promise<Actor | undefined> =>
  (await findToken(secret))?.actor;

export const listTokens = (actor: Actor): Promise<Token[]> =>
  db.select().from(apiTokens).where(eq(apiTokens.actorId, actor.id)).orderBy(desc(apiTokens.createdAt));

export async function revokeToken(actor: Actor, id: string): Promise<void> {
  if (isId(id)) await db.delete(apiTokens).where(and(eq(apiTokens.actorId, actor.id), eq(apiTokens.id, id)));
}
