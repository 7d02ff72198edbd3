import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "drizzle-orm";
import { handleOf } from "@/lib/accounts/address";
import { requireActor } from "@/lib/accounts/find";
import { Refusal } from "@/lib/config/refusal";
import { htmlToText } from "@/lib/content/text";
import { db } from "@/lib/db";
import { countUse } from "@/lib/db/kv";
import type { Actor } from "@/lib/db/schema/actors";
import { acceptFollower, removeFollower } from "@/lib/follows/follow";
import { requirePost } from "@/lib/posts/view";
import type { BotEvent } from "@/lib/queue/jobs";
import type { Bot, BotHandlers, Message } from ".";
import { findBot, syncProfile } from "./accounts";
import { botLimits } from "./limits";
import { openSession, type Session } from "./session";

/** Runs `act` as a bot. One that hangs is failed, so that it cannot keep a place in the queue from others. */
export async function asBot(
  bots: Bot[],
  { botId, id }: Pick<BotEvent, "botId" | "id">,
  act: (session: Session, handlers: BotHandlers) => unknown,
): Promise<void> {
  const account = await requireActor(botId);
  async function run(): Promise<unknown> {
    const found = await findBot(bots, account.username);
    if (!found) throw new Refusal(`No bot in the code answers to @${account.username}.`);
    return act(openSession(await syncProfile(account, found.profile), id), found.bot.handlers);
  }
  const finished = new AbortController();
  const timeUp = sleep(botLimits.handlerSeconds * 1000, undefined, finished).then(() => {
    throw new Error(`@${account.username} took more than ${botLimits.handlerSeconds} s.`);
  });
  await Promise.race([run(), timeUp]).finally(() => finished.abort());
}

/** Ends a conversation that may be between two programs. Not all of them say that they are bots. */
async function refuseEndlessTalk(bot: Actor, { id, author }: Message): Promise<void> {
  const { dailyPostsFromBot, dailyPostsFromPerson, turnsPerThread } = botLimits;
  const daily = author.type === "Person" ? dailyPostsFromPerson : dailyPostsFromBot;
  if ((await countUse(["bot", bot.id, author.id], 86_400)) > daily) {
    throw new Refusal(`@${bot.username} has heard ${daily} posts from ${handleOf(author)} today.`);
  }
  const { rows } = await db.execute(sql`with recursive chain as (
    select reply_to_id, author_id from posts where id = ${id}
    union select parent.reply_to_id, parent.author_id from chain join posts parent on parent.id = chain.reply_to_id
  ) select from chain where author_id = ${bot.id}`);
  if (rows.length >= turnsPerThread) {
    throw new Refusal(`@${bot.username} has spoken ${turnsPerThread} times in this thread.`);
  }
}

/** The `bot` job: calls the handler for something that happened to a bot. */
export function handleEvent(bots: Bot[], event: BotEvent, attempt: number): Promise<void> {
  return asBot(bots, event, async (session, on) => {
    const { bot } = session;
    const actor = await requireActor(event.actorId);
    if (event.type === "unfollow") return on.onUnfollow?.(session, actor);
    if (event.type === "follow" || event.type === "follow_request") {
      const request = { accept: () => acceptFollower(bot, actor), reject: () => removeFollower(bot, actor) };
      await on.onFollow?.(session, actor, request);
      // Does nothing if the follow has been answered.
      return request.accept();
    }

    const view = await requirePost(bot, event.postId ?? "");
    const post = { ...view, text: htmlToText(view.html) };
    if (event.type === "like") return on.onLike?.(session, post, actor);
    if (event.type === "boost") return on.onBoost?.(session, post, actor);
    if (event.type === "vote") {
      const options = event.choices?.flatMap((choice) => post.poll?.options[choice]?.title ?? []);
      return on.onVote?.(session, post, actor, options ?? []);
    }
    const onMention = post.mentionIds.includes(bot.id) ? on.onMention : undefined;
    const handler = (event.type === "reply" && on.onReply) || onMention;
    if (!handler || event.type === "poll_ended") return;
    if (attempt === 1) await refuseEndlessTalk(bot, post);
    return handler(session, post);
  });
}
