// All that a bot's file imports. See docs/bots.md.
import { CronExpressionParser } from "cron-parser";
import type { Db } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import type { PostView } from "@/lib/posts/view";
import type { Session } from "./session";

export { text } from "./text";

export type Profile = {
  name: string;
  /** Markdown. */
  bio?: string;
  avatarUrl?: string;
  bannerUrl?: string;
  fields?: Record<string, string>;
  /** Holds each follow back until `onFollow` has run. */
  approvesFollowers?: boolean;
};

/** A post, with its words as plain `text`. */
export type Message = PostView & { text: string };

type Handler<Args extends unknown[]> = (session: Session, ...args: Args) => unknown;

export type BotHandlers = {
  /** The follow is accepted unless the handler rejects it. */
  onFollow?: Handler<[follower: Actor, request: Record<"accept" | "reject", () => Promise<void>>]>;
  onUnfollow?: Handler<[follower: Actor]>;
  onMention?: Handler<[post: Message]>;
  /** A reply to one of the bot's posts. Without this handler, it goes to `onMention`. */
  onReply?: Handler<[post: Message]>;
  onLike?: Handler<[post: Message, by: Actor]>;
  onBoost?: Handler<[post: Message, by: Actor]>;
  onVote?: Handler<[poll: Message, by: Actor, options: string[]]>;
  /** `timeZone` defaults to UTC. A family's schedule runs for each member that has a follower. */
  schedule?: { cron: string; timeZone?: string; run: Handler<[at: Date]> };
};

/** Gives the profile of the member with this lower-case name, or null if there is none. */
type Family = (context: { db: Db }, identifier: string) => Profile | null | Promise<Profile | null>;

/** Only a fixed bot has an `identifier`. */
export type Bot = { identifier?: string; profileOf: Family; handlers: BotHandlers };

export const BOT_NAME = /^[a-z0-9_]{1,30}$/;

/** Makes one bot, or a family of bots that come to exist when someone looks for them. */
export function createBot(identifier: string, profile: Profile, handlers?: BotHandlers): Bot;
export function createBot(family: Family, handlers?: BotHandlers): Bot;
export function createBot(
  first: string | Family,
  second: Profile | BotHandlers = {},
  third: BotHandlers = {},
): Bot {
  const fixed = typeof first === "string";
  if (fixed && !BOT_NAME.test(first)) {
    throw new Error(`The bot name "${first}" must be up to 30 lower-case letters, digits and underscores.`);
  }
  const handlers = fixed ? third : (second as BotHandlers);
  // A bad schedule stops the start, instead of never running.
  if (handlers.schedule) nextRun(handlers.schedule, new Date());
  if (!fixed) return { profileOf: first, handlers };
  return {
    identifier: first,
    profileOf: (_, name) => (name === first ? (second as Profile) : null),
    handlers,
  };
}

export function nextRun({ cron, timeZone = "UTC" }: { cron: string; timeZone?: string }, after: Date): Date {
  try {
    return CronExpressionParser.parse(cron, { tz: timeZone, currentDate: after }).next().toDate();
  } catch (cause) {
    throw new Error(`The bot schedule "${cron}" in ${timeZone} is not valid.`, { cause });
  }
}
