import type { MetadataRoute } from "next";
import { connection } from "next/server";
import { actorUri } from "@/lib/accounts/address";
import { localAccounts } from "@/lib/accounts/find";
import { origin } from "@/lib/config/env";
import { postUri } from "@/lib/posts/address";
import { localTimeline } from "@/lib/timelines/lists";

/** The newest accounts and posts. Crawlers reach older ones through each list's next page. */
const NEWEST = { limit: 1_000 };

export default async function sitemap(): Promise<MetadataRoute.Sitemap> {
  await connection();
  const [people, posts] = await Promise.all([localAccounts(NEWEST), localTimeline(undefined, NEWEST)]);
  return [
    { url: `${origin()}/` },
    ...people.items
      .filter(({ discoverable, indexable }) => discoverable && indexable)
      .map((actor) => ({ url: actorUri(actor) })),
    ...posts.items
      .filter(({ author }) => author.indexable)
      .map((post) => ({ url: postUri(post), lastModified: post.editedAt ?? post.publishedAt })),
  ];
}
