import { unescape as decode } from "node:querystring";
import { eq } from "drizzle-orm";
import { db } from "@/lib/db";
import { isId } from "@/lib/db/columns";
import { actors } from "@/lib/db/schema/actors";
import { posts, postTags } from "@/lib/db/schema/posts";
import { follows } from "@/lib/db/schema/social";
import { storable } from "@/lib/db/text";

async function isRow(id: string): Promise<boolean> {
  if (!isId(id) || id !== id.toLowerCase()) return false;
  for (const table of [posts, follows, actors]) if (await db.$count(table, eq(table.id, id))) return true;
  return false;
}

async function isTag(segment: string): Promise<boolean> {
  const tag = decode(segment);
  if (encodeURIComponent(storable(tag)) !== segment) return false;
  return (await db.select().from(postTags).where(eq(postTags.tag, tag)).limit(1)).length > 0;
}

/**
 * Whether an address that answers is one of the endless many that no link of ours leads to: another
 * spelling, a hashtag that nobody has used, or a cursor between rows.
 */
export async function isMadeUp(address: string): Promise<boolean> {
  const [path = "", query] = address.split("?");
  for (const cursor of new URLSearchParams(query).values()) if (cursor && !(await isRow(cursor))) return true;
  const tag = /^\/tags\/(.+)/.exec(path)?.[1];
  return tag ? !(await isTag(tag)) : /[A-Z%]/.test(path);
}
