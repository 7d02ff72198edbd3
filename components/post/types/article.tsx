import { ArrowRight } from "lucide-react";
import type { ReactNode } from "react";
import { site } from "@/lib/config/site";
import { excerpt, htmlToText } from "@/lib/content/text";
import { postPath } from "@/lib/posts/address";
import { Gallery, Photo, Sensitive } from "../gallery";
import { type BodyProps, PostText, PostTitle } from "../text";

const LETTERS_PER_MINUTE = 1_300;

function Cover({ post, eager, className }: BodyProps & { className: string }): ReactNode {
  if (!post.cover) return null;
  return (
    <Sensitive post={post}>
      <Photo file={post.cover} eager={eager} className={`bg-wash object-cover ${className}`} />
    </Sensitive>
  );
}

export function Article({ post, full, eager }: BodyProps): ReactNode {
  const minutes = Math.ceil(htmlToText(post.html).length / LETTERS_PER_MINUTE);
  if (!full) {
    return (
      <>
        <Cover post={post} eager={eager} className="aspect-[2.2] w-full rounded-control" />
        <div className="grid gap-2">
          <PostTitle post={post} />
          <p dir="auto" className="prose text-muted">
            {post.summary || excerpt(post.html, 280)}
          </p>
        </div>
        <a
          href={postPath(post)}
          lang={site.language}
          className="flex w-fit items-center gap-1.5 text-sm/6 font-medium text-accent hover:underline"
        >
          Read the article · {minutes} min <ArrowRight />
        </a>
      </>
    );
  }
  // A summary that was cut from the opening lines would only say them twice.
  const summary = post.summary && !excerpt(post.html, 2_000).startsWith(post.summary.replace(/…$/, ""));
  return (
    <>
      <header className="my-2 grid gap-4">
        <PostTitle post={post} full />
        {summary && (
          <p dir="auto" className="text-pretty font-serif text-xl/normal italic text-muted">
            {post.summary}
          </p>
        )}
      </header>
      <Cover
        post={post}
        eager={eager}
        className="my-2 max-h-[32rem] w-full rounded-card lg:-mx-20 lg:w-[calc(100%+10rem)] lg:max-w-none"
      />
      <PostText post={post} className="prose-article" />
      <Gallery post={post} />
      <p className="flex flex-wrap gap-2 empty:hidden">
        {post.tags.map((tag) => (
          <a
            key={tag}
            href={`/tags/${encodeURIComponent(tag)}`}
            className="badge whitespace-normal px-3 py-1 text-sm hover:text-accent"
          >
            #{tag}
          </a>
        ))}
      </p>
    </>
  );
}
