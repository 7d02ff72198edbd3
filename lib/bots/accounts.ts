// A bot's account is a row of `actors` like any other, stored when it is first looked for.
import { isDeepStrictEqual } from "node:util";
import { and, eq, isNull, lt, notExists, notInArray } from "drizzle-orm";
import { named } from "@/lib/accounts/find";
import { renderField, saveProfile } from "@/lib/accounts/profile";
import { renderText } from "@/lib/accounts/render";
import { db } from "@/lib/db";
import { type Actor, actors } from "@/lib/db/schema/actors";
import { botData } from "@/lib/db/schema/bots";
import { posts } from "@/lib/db/schema/posts";
import { getLogger } from "@/lib/logging";
import { BOT_NAME, type Bot, type Profile } from ".";
import { botLimits } from "./limits";

export const isBot = and(isNull(actors.host), eq(actors.type, "Service"));

/** The bot that answers to a name: a fixed one first, then the first family that knows it. */
export async function findBot(
  bots: Bot[],
  name: string,
): Promise<{ bot: Bot; profile: Profile } | undefined> {
  if (!BOT_NAME.test(name)) return undefined;
  const faults: unknown[] = [];
  for (const bot of bots.toSorted((a, b) => Number(!a.identifier) - Number(!b.identifier))) {
    try {
      const profile = await bot.profileOf({ db }, name);
      if (profile) return { bot, profile };
    } catch (error) {
      faults.push(error);
    }
  }
  // A broken family hides no other bot. But the name may be its own, so "not found" would be a guess.
  if (faults.length > 0) throw faults[0];
  return undefined;
}

const stored = async (username: string): Promise<Actor | undefined> =>
  (
    await db
      .select()
      .from(actors)
      .where(and(isNull(actors.host), named(username)))
  )[0];

async function columnsOf({ name, bio = "", fields = {}, ...rest }: Profile) {
  // Only stored accounts are linked, or a bio that mentions its own bot would look it up for ever.
  const { html, emojis } = await renderText(bio, name, async ({ username, host }) =>
    host ? undefined : stored(username),
  );
  return {
    name,
    bio,
    bioHtml: html,
    emojis,
    fields: Object.entries(fields).map(([name, value]) => renderField({ name, value })),
    avatarUrl: rest.avatarUrl ?? null,
    bannerUrl: rest.bannerUrl ?? null,
    approvesFollowers: rest.approvesFollowers ?? false,
  };
}

/** Whether a family may get another account, after dropping old ones that nobody used. */
async function makeRoom(bots: Bot[]): Promise<boolean> {
  const unused = and(
    isBot,
    notInArray(
      actors.username,
      bots.flatMap(({ identifier }) => identifier ?? []),
    ),
    eq(actors.followersCount, 0),
    eq(actors.followingCount, 0),
    isNull(actors.suspendedAt),
    isNull(actors.deletedAt),
    notExists(db.select().from(posts).where(eq(posts.authorId, actors.id))),
    notExists(db.select().from(botData).where(eq(botData.botId, actors.id))),
  );
  if ((await db.$count(actors, unused)) < botLimits.unusedAccounts) return true;
  const old = lt(actors.createdAt, new Date(Date.now() - botLimits.unusedMinutes * 60_000));
  return Boolean((await db.delete(actors).where(and(unused, old))).rowCount);
}

/** Stores the account of the bot with this name. If a person had the name first, it stays theirs. */
export async function provideBot(bots: Bot[], username: string): Promise<Actor | undefined> {
  const found = await findBot(bots, username);
  if (!found) return undefined;
  if (!found.bot.identifier && !(await makeRoom(bots))) {
    getLogger("bots").warn("Did not make @{username}: too many bot accounts are unused.", { username });
    return undefined;
  }
  const row = { ...(await columnsOf(found.profile)), type: "Service" as const, username };
  await db.insert(actors).values(row).onConflictDoNothing();
  return stored(username);
}

/** Brings a stored account in line with its profile in the code, and tells its followers of a change. */
export async function syncProfile(account: Actor, profile: Profile): Promise<Actor> {
  const columns = await columnsOf(profile);
  return isDeepStrictEqual(account, { ...account, ...columns }) ? account : saveProfile(account, columns);
}
