import { nameOf } from "@/components/account/identity";
import { excerpt } from "@/lib/content/text";
import type { Attachment } from "@/lib/db/schema/posts";
import type { PostView } from "@/lib/posts/view";

/** A post in plain words, for tabs, feeds and link previews. What a warning covers stays out. */
export function summarize(post: PostView): { title: string; description: string; picture?: Attachment } {
  const byline = `A post by ${nameOf(post.author)}`;
  if (post.warning) return { title: `Content warning: ${post.warning}`, description: byline };
  return {
    title: post.title || excerpt(post.html, 80) || byline,
    description: post.summary || excerpt(post.html, 200) || byline,
    picture: post.sensitive
      ? undefined
      : (post.cover ?? post.attachments.find(({ kind }) => kind === "image")),
  };
}
