import { basename } from "node:path/posix";
import { eq, inArray } from "drizzle-orm";
import { Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { db } from "@/lib/db";
import type { Emoji } from "@/lib/db/schema/actors";
import { customEmojis } from "@/lib/db/schema/media";
import { prepareFile } from "./prepare";
import { storage, storeFile } from "./storage";

/** `name` may be typed with its colons. The caller checks that the site's owner asks. */
export async function addEmoji(name: string, image: Uint8Array): Promise<Emoji> {
  const shortcode = name.trim().match(/^:?(\w{2,64}):?$/)?.[1];
  if (!shortcode) throw new Refusal("A shortcode has 2 to 64 letters, digits or underscores.");
  const { bytes, extension } = await prepareFile(image, "emoji");
  if (bytes.length > limits.emojiBytes) {
    throw new Refusal(
      `This emoji is too large: other servers take ${limits.emojiBytes / 1024} KB at most.`,
      413,
    );
  }
  const { key, url } = await storeFile({ bytes, extension });
  const [emoji] = await db.insert(customEmojis).values({ shortcode, url }).onConflictDoNothing().returning();
  if (emoji) return emoji;
  await storage().remove(key);
  throw new Refusal(`There is already an emoji called :${shortcode}:.`);
}

export async function removeEmoji(shortcode: string): Promise<void> {
  const [emoji] = await db.delete(customEmojis).where(eq(customEmojis.shortcode, shortcode)).returning();
  if (emoji) await storage().remove(basename(emoji.url));
}

export const listEmojis = (): Promise<Emoji[]> =>
  db.select().from(customEmojis).orderBy(customEmojis.shortcode);

export async function findEmojis(shortcodes: string[]): Promise<Emoji[]> {
  if (shortcodes.length === 0) return [];
  return db.select().from(customEmojis).where(inArray(customEmojis.shortcode, shortcodes));
}
