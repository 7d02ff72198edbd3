import { Article, Note } from "@fedify/vocab";
import { escapeHtml } from "@/lib/content/text";
import type { Post } from "@/lib/db/schema/posts";
import { isShareable } from "@/lib/posts/visibility";
import { cover } from "./parts";

// Of an Article, Mastodon shows `name`, `summary` and a link. GoToSocial and Misskey show `content`, under `summary`
// as a warning. So ours has no `summary`, and its content starts with its title. See FEDERATION.md.

/** Lemmy shows `name` itself. `remote/content.ts` takes this line off again. */
export const titleLine = ({ title, groupId, replyToId }: Post): string =>
  title && (!groupId || replyToId) ? `<p class="p-name"><strong>${escapeHtml(title)}</strong></p>` : "";

/** As a Note where an Article would fail: Mastodon's link to a private one is a 404, and it would drop a warning. */
export function articleObject(post: Post, values: ConstructorParameters<typeof Note>[0]): Article | Note {
  const preview = post.summary ? new Note({ content: `<p>${escapeHtml(post.summary)}</p>` }) : null;
  const Type = isShareable(post) && !post.warning ? Article : Note;
  // snac takes a Note with a `name` for a vote, and hides it.
  const name = Type === Note && titleLine(post) ? null : post.title;
  return new Type({ ...values, name, preview, image: post.cover && cover(post.cover) });
}
