import type { Metadata } from "next";
import { actorPath, handleOf, isLocal } from "@/lib/accounts/address";
import type { Actor } from "@/lib/db/schema/actors";
import type { Attachment } from "@/lib/db/schema/posts";
import { getSite } from "@/lib/site/settings";

export const SHARE_IMAGE_SIZE = { width: 1200, height: 630 };

type Shared = {
  title: string;
  description: string;
  path: string;
  /** Its own, which spares drawing one. */
  picture?: Attachment;
  author: Actor;
  openGraph: Metadata["openGraph"];
};

/** The tags of a profile or a post. A copy of another server's is kept from search engines and previews. */
export async function sharedMetadata({
  title,
  description,
  path,
  picture,
  author,
  openGraph,
}: Shared): Promise<Metadata> {
  if (!isLocal(author)) return { title, robots: { index: false } };
  const images = picture
    ? { url: picture.url, alt: picture.alt || title, width: picture.width, height: picture.height }
    : { url: `${path}/og.png`, alt: title, ...SHARE_IMAGE_SIZE };
  return {
    title,
    description,
    ...(!author.indexable && { robots: { index: false } }),
    alternates: {
      canonical: path,
      types: { "application/activity+json": path, "application/atom+xml": `${actorPath(author)}/feed.xml` },
    },
    openGraph: { ...openGraph, title, description, url: path, siteName: (await getSite()).name, images },
    other: { "fediverse:creator": handleOf(author) },
  };
}
