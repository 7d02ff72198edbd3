import { and, eq } from "drizzle-orm";
import { db } from "@/lib/db";
import { type Actor, actors } from "@/lib/db/schema/actors";
import { apiTokens } from "@/lib/db/schema/auth";
import { active } from "./find";
import { hashSecret, newSecret } from "./secrets";

export async function createToken(actor: Actor): Promise<string> {
  const token = newSecret();
  await db.insert(apiTokens).values({ hash: hashSecret(token), actorId: actor.id });
  return token;
}

export async function actorForToken(token: string): Promise<Actor | undefined> {
  const [row] = await db
    .select({ actor: actors })
    .from(apiTokens)
    .innerJoin(actors, eq(actors.id, apiTokens.actorId))
    .where(and(eq(apiTokens.hash, hashSecret(token)), active));
  return row?.actor;
}
