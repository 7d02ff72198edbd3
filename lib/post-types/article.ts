import { titleIn } from "@/lib/content/title-line";
import { isType, natural } from "@/lib/federation/json";
import { isShareable } from "@/lib/posts/visibility";
import type { TypeDefinition } from "./type";

export const article: TypeDefinition = {
  name: "Article",
  isLong: true,
  composer: { prompt: "Write in Markdown…" },
  fits: ({ title }) => Boolean(title),
  write(post, common, { Article, Note }) {
    if (isShareable(post) && !post.warning) return new Article(common);
    // Mastodon would show a link to a 404 for a private Article, and no warning on any. snac takes a Note with a
    // `name` for a vote, so only a community's thread keeps it.
    return new Note({ ...common, name: post.groupId && !post.replyToId ? post.title : null });
  },
  read: (json) =>
    isType(json, "Article") || (isType(json, "Note") && titleIn(natural(json, "content"))) ? {} : undefined,
};
