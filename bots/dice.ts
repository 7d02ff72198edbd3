import { randomInt } from "node:crypto";
import { createBot, text } from "@/lib/bots";

const sidesOf = (name: string): number => Number(/^dice_([1-9]\d*)$/.exec(name)?.[1]);

/** A family: `@dice_2` to `@dice_100`. */
export const dice = createBot(
  (_context, identifier) => {
    const sides = sidesOf(identifier);
    if (!(sides >= 2 && sides <= 100)) return null;
    return { name: `Die with ${sides} sides`, bio: "An example bot. Mention me, and I will roll." };
  },
  {
    async onMention(session, post) {
      const roll = randomInt(sidesOf(session.bot.username)) + 1;
      await session.reply(post, text`${post.author} You rolled **${roll}**.`);
    },
  },
);
