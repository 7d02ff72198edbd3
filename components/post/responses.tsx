import { Fragment, type ReactNode } from "react";
import { Avatar, nameOf } from "@/components/account/identity";
import { Pager } from "@/components/ui/pager";
import { actorPath } from "@/lib/accounts/address";
import { currentActor } from "@/lib/accounts/session";
import { reactors } from "@/lib/posts/reactions";
import type { PostView } from "@/lib/posts/view";
import type { Thread } from "@/lib/timelines/thread";
import { hasLostParent, Post } from "./post";

/** The latest accounts to like or boost a post. */
export async function Faces({ post, kind }: { post: PostView; kind: "like" | "boost" }): Promise<ReactNode> {
  const { items } = await reactors(await currentActor(), post, kind);
  if (items.length === 0) return null;
  return (
    <p className="flex flex-wrap items-center gap-1.5">
      <span className="me-1.5 text-sm text-muted">{kind === "like" ? "Liked by" : "Boosted by"}</span>
      {items.map((actor) => (
        <a
          key={actor.id}
          href={actorPath(actor)}
          aria-label={nameOf(actor)}
          title={nameOf(actor)}
          className="rounded-full"
        >
          <Avatar actor={actor} size={28} />
        </a>
      ))}
    </p>
  );
}

/** Deeper replies stop stepping in, so that they stay readable on a phone. */
const INDENTS = ["", "ms-3 sm:ms-6", "ms-6 sm:ms-12", "ms-9 sm:ms-18"];

const indent = (depth: number): string | undefined => INDENTS[depth - 1] ?? INDENTS.at(-1);

/** Stands for a post in a thread that was deleted, or that the reader may not see. */
function Gap({ className = "", href }: { className?: string; href?: string | null }): ReactNode {
  return (
    <p
      className={`rounded-card border border-dashed border-line px-4 py-3 text-sm text-muted sm:px-6 ${className}`}
    >
      A post in this thread is not available.{" "}
      {href && (
        <a href={href} rel="nofollow noreferrer" className="underline hover:text-accent">
          Try its own server
        </a>
      )}
    </p>
  );
}

/** The posts above `post`, down to its parent. */
export function Ancestors({ thread: { ancestors }, post }: { thread: Thread; post: PostView }): ReactNode {
  return [...ancestors, post].map((entry, index) => (
    <Fragment key={entry.id}>
      {hasLostParent(entry) && <Gap href={entry.replyToId ? null : entry.replyToUri} />}
      {index < ancestors.length && <Post post={entry} inThread />}
    </Fragment>
  ));
}

export function Replies({ thread }: { thread: Thread }): ReactNode {
  return (
    <>
      {thread.replies.map((reply) => (
        <Fragment key={reply.id}>
          {reply.gapAt && <Gap className={indent(reply.gapAt)} />}
          <div className={indent(reply.depth)}>
            <Post post={reply} inThread={reply.depth <= INDENTS.length || Boolean(reply.hiddenAt)} />
          </div>
        </Fragment>
      ))}
      <Pager next={thread.next} name="after">
        Later replies
      </Pager>
    </>
  );
}
