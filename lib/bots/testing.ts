import { and, asc, eq, gt } from "drizzle-orm";
import { handleOf } from "@/lib/accounts/address";
import { findLocal } from "@/lib/accounts/find";
import { htmlToText } from "@/lib/content/text";
import { db } from "@/lib/db";
import { newId } from "@/lib/db/columns";
import { type Actor, actors } from "@/lib/db/schema/actors";
import { type Post, posts } from "@/lib/db/schema/posts";
import { follow, unfollow } from "@/lib/follows/follow";
import { vote } from "@/lib/posts/polls";
import { publishPost } from "@/lib/posts/publish";
import { boost, like } from "@/lib/posts/reactions";
import { toViews } from "@/lib/posts/view";
import type { BotEvent } from "@/lib/queue/jobs";
import { takeJobs } from "@/lib/queue/table";
import type { Bot, Message } from ".";
import { asBot, handleEvent } from "./events";
import { installBots } from "./install";

type Act<Args extends unknown[] = []> = (...args: Args) => Promise<Message[]>;

/** Each action is done by `person`, and returns what the bot published in answer. */
type BotTest = Record<"bot" | "person", Actor> &
  Record<"follow" | "unfollow" | "runSchedule", Act> &
  Record<"like" | "boost", Act<[post: Post]>> & {
    mention: Act<[words: string, visibility?: Post["visibility"]]>;
    reply: Act<[post: Post, words: string]>;
    vote: Act<[poll: Post, ...choices: number[]]>;
  };

/** Tries a bot on a test database, with no server. An error in a handler fails the test. */
export async function testBot(definition: Bot, identifier = definition.identifier ?? ""): Promise<BotTest> {
  installBots(() => [definition]);
  const bot = await findLocal(identifier);
  const username = `tester_${newId().slice(-8)}`;
  const [person] = await db.insert(actors).values({ type: "Person", username }).returning();
  if (!bot || !person) throw new Error(`That bot does not answer to "${identifier}".`);

  const answers = async (action: () => Promise<unknown>): Promise<Message[]> => {
    const since = newId();
    await action();
    for (const event of await takeJobs<BotEvent>("bot", bot.id)) await handleEvent([definition], event, 1);
    const published = await db
      .select()
      .from(posts)
      .where(and(eq(posts.authorId, bot.id), gt(posts.id, since)))
      .orderBy(asc(posts.id));
    return (await toViews(bot, published)).map((post) => ({ ...post, text: htmlToText(post.html) }));
  };
  const scheduled = (): Promise<void> =>
    asBot([definition], { botId: bot.id, id: newId() }, (session, on) =>
      on.schedule?.run(session, new Date()),
    );

  return {
    bot,
    person,
    follow: () => answers(() => follow(person, bot)),
    unfollow: () => answers(() => unfollow(person, bot)),
    mention: (words, visibility) =>
      answers(() => publishPost(person, { source: `${handleOf(bot)} ${words}`, visibility })),
    reply: ({ id, visibility }, source) =>
      answers(() => publishPost(person, { source, replyToId: id, visibility })),
    like: ({ id }) => answers(() => like(person, id)),
    boost: ({ id }) => answers(() => boost(person, id)),
    vote: ({ id }, ...choices) => answers(() => vote(person, id, choices)),
    runSchedule: () => answers(scheduled),
  };
}
