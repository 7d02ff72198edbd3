import type { ReactNode } from "react";
import { EmojiText, Html } from "@/components/ui/html";
import { actorPath } from "@/lib/accounts/address";
import { escapeHtml } from "@/lib/content/text";
import { postPath } from "@/lib/posts/address";
import type { PostView } from "@/lib/posts/view";

export type BodyProps = {
  post: PostView;
  /** On the post's own page. */
  full?: boolean;
  /** At the top of the page, where pictures should not wait to be scrolled to. */
  eager?: boolean;
};

export function PostText({ post, full, className }: BodyProps & { className?: string }): ReactNode {
  if (!post.html) return null;
  // A mention leads to the account's page here, where it can be followed.
  const html = post.mentions.reduce(
    (text, actor) =>
      text.replaceAll(
        `<a href="${escapeHtml(actor.url ?? "")}"`,
        () => `<a href="${escapeHtml(actorPath(actor))}"`,
      ),
    post.html,
  );
  const size = className ?? (full ? "text-xl/[1.55]" : "");
  const quoteLink = post.quote ? "[&_.quote-inline]:hidden" : "";
  return <Html html={html} emojis={post.emojis} className={`prose ${size} ${quoteLink}`} />;
}

export function PostTitle({ post, full }: BodyProps): ReactNode {
  if (!post.title) return null;
  const title = <EmojiText text={post.title} emojis={post.emojis} />;
  if (full) return <h1 className="heading text-4xl/[1.12] sm:text-5xl/[1.1]">{title}</h1>;
  return (
    <h2 className="heading text-2xl/tight sm:text-[1.75rem]/tight">
      <a href={postPath(post)} className="hover:text-accent">
        {title}
      </a>
    </h2>
  );
}
