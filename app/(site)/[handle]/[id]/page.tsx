import { ArrowUpRight } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { RemoteForm } from "@/components/account/remote-form";
import { Composer } from "@/components/composer/composer";
import { Filling } from "@/components/filling";
import { type PageProps, queryOf } from "@/components/page";
import { UnderOwnPost } from "@/components/parts";
import { Post } from "@/components/post/post";
import { Ancestors, Faces, Replies } from "@/components/post/responses";
import { summarize } from "@/components/post/summary";
import { sharedMetadata } from "@/components/site/metadata";
import { currentActor } from "@/lib/accounts/session";
import { wantThread } from "@/lib/federation/backfill/request";
import { postPath, postUri } from "@/lib/posts/address";
import { getThread } from "@/lib/timelines/thread";
import { loadPost } from "../load";

type Props = PageProps<"handle" | "id">;

export async function generateMetadata({ params }: Props): Promise<Metadata> {
  const { handle, id } = await params;
  const post = await loadPost(await currentActor(), handle, id);
  return {
    ...(post.visibility !== "public" && { robots: { index: false } }),
    ...(await sharedMetadata({
      ...summarize(post),
      path: postPath(post),
      author: post.author,
      openGraph: { type: "article", publishedTime: post.publishedAt.toISOString(), tags: post.tags },
    })),
  };
}

export default async function PostPage(props: Props): Promise<ReactNode> {
  const { handle, id } = await props.params;
  const viewer = await currentActor();
  const post = await loadPost(viewer, handle, id);
  const isFilling = await wantThread(viewer, post);
  const thread = await getThread(viewer, post, (await queryOf(props)).after);
  return (
    <div className="mx-auto grid max-w-column grid-cols-1 gap-4 pt-2 sm:pt-8">
      {(!post.title || post.warning) && <h1 className="sr-only">{summarize(post).title}</h1>}
      <Ancestors thread={thread} post={post} />
      <Post post={post} full eager inThread />
      {viewer?.id === post.authorId && <UnderOwnPost post={post} />}
      {post.uri && (
        <a
          href={post.url ?? post.uri}
          rel="nofollow noreferrer"
          className="flex w-fit items-center gap-2 text-sm/6 text-muted hover:text-accent"
        >
          <ArrowUpRight /> Original on {post.author.host}
        </a>
      )}
      <section id="responses" className="grid grid-cols-1 gap-4 border-t border-line pt-8">
        <h2 className="eyebrow">Responses</h2>
        <div className="flex flex-wrap gap-x-8 gap-y-3 empty:hidden">
          <Faces post={post} kind="boost" />
          <Faces post={post} kind="like" />
        </div>
        <div id="reply">
          {viewer ? (
            <Composer viewer={viewer} replyTo={post} />
          ) : (
            <RemoteForm
              uri={postUri(post)}
              label={`${post.poll ? "Vote" : "Reply"} from your own server`}
              className="button"
            />
          )}
        </div>
        {isFilling && <Filling>Looking for more replies…</Filling>}
        <Replies thread={thread} />
      </section>
    </div>
  );
}
