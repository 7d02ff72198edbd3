import { and, desc, eq, isNull } from "drizzle-orm";
import type { MetadataRoute } from "next";
import { connection } from "next/server";
import { actorUri } from "@/lib/accounts/address";
import { localAccounts } from "@/lib/accounts/find";
import { origin } from "@/lib/config/env";
import { db } from "@/lib/db";
import { actors } from "@/lib/db/schema/actors";
import { posts } from "@/lib/db/schema/posts";
import { postUri } from "@/lib/posts/address";
import { visibleTo } from "@/lib/posts/visibility";

/** The newest accounts and posts. Crawlers reach older ones through each list's next page. */
const limit = 1_000;

export default async function sitemap(): Promise<MetadataRoute.Sitemap> {
  await connection();
  const own = and(
    isNull(posts.uri),
    isNull(posts.boostOfId),
    isNull(posts.replyToId),
    isNull(posts.replyToUri),
  );
  const [people, rows] = await Promise.all([
    localAccounts({ limit, where: and(actors.discoverable, actors.indexable) }),
    db
      .select({
        id: posts.id,
        uri: posts.uri,
        editedAt: posts.editedAt,
        publishedAt: posts.publishedAt,
        author: actors,
      })
      .from(posts)
      .innerJoin(actors, eq(actors.id, posts.authorId))
      .where(and(own, eq(posts.visibility, "public"), actors.indexable, visibleTo(undefined)))
      .orderBy(desc(posts.id))
      .limit(limit),
  ]);
  return [
    { url: `${origin()}/` },
    ...people.items.map((actor) => ({ url: actorUri(actor) })),
    ...rows.map((post) => ({ url: postUri(post), lastModified: post.editedAt ?? post.publishedAt })),
  ];
}
