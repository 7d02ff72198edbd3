import { and, eq, sql } from "drizzle-orm";
import { db } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { botData } from "@/lib/db/schema/bots";
import type { Post, Visibility } from "@/lib/db/schema/posts";
import { resolveAccount, resolverFor } from "@/lib/federation/resolve";
import { follow } from "@/lib/follows/follow";
import type { Draft } from "@/lib/posts/draft";
import { publishPost } from "@/lib/posts/publish";
import type { PostView } from "@/lib/posts/view";
import { type Text, toMarkdown } from "./text";

/** A `title` makes an Article and a `poll` a Question. */
type PostOptions = Omit<Draft, "source" | "replyToId" | "idempotencyKey">;

/** What a handler acts through. A string is published as plain text. */
export type Session = {
  bot: Actor;
  publish(content: Text | string, options?: PostOptions): Promise<PostView>;
  /** Never more public than `post`. */
  reply(post: Post, content: Text | string, options?: PostOptions): Promise<PostView>;
  /** Takes an account, a handle or a profile's URL. */
  follow(account: Actor | string): Promise<void>;
  /** JSON values that only this bot sees. */
  data: {
    get<T>(key: string): Promise<T | undefined>;
    set(key: string, value: NonNullable<unknown>): Promise<void>;
    delete(key: string): Promise<void>;
  };
};

/** The bot's followers are not the author's, so a followers-only post is answered in private. */
function replyVisibility(answered: Visibility, wanted: Visibility = "public"): Visibility {
  if (answered === "followers" || answered === "direct") return "direct";
  return wanted === "public" ? answered : wanted;
}

function dataOf(botId: string): Session["data"] {
  const at = (key: string) => and(eq(botData.botId, botId), eq(botData.key, key));
  return {
    async get<T>(key: string) {
      // As text, since Drizzle would parse a stored string such as "1" a second time.
      const [row] = await db
        .select({ json: sql<string>`${botData.value}::text` })
        .from(botData)
        .where(at(key));
      return row && (JSON.parse(row.json) as T);
    },
    async set(key, value) {
      const set = { value: sql`${JSON.stringify(value)}::jsonb` };
      await db
        .insert(botData)
        .values({ botId, key, ...set })
        .onConflictDoUpdate({ target: [botData.botId, botData.key], set });
    },
    async delete(key) {
      await db.delete(botData).where(at(key));
    },
  };
}

/** Posts are numbered within `eventId`, so a handler that runs again gets back those that it made before. */
export function openSession(bot: Actor, eventId: string): Session {
  let count = 0;
  function publish(content: Text | string, draft: Draft): Promise<PostView> {
    const idempotencyKey = `${eventId} ${count++}`;
    return publishPost(bot, { ...draft, source: toMarkdown(content), idempotencyKey }, resolverFor(bot));
  }
  return {
    bot,
    publish: (content, options) => publish(content, { ...options, replyToId: undefined }),
    reply(post, content, options) {
      const visibility = replyVisibility(post.visibility, options?.visibility);
      return publish(content, { ...options, replyToId: post.id, visibility });
    },
    follow: async (account) =>
      follow(bot, typeof account === "string" ? await resolveAccount(bot, account) : account),
    data: dataOf(bot.id),
  };
}
