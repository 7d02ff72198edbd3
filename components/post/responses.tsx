import type { ReactNode } from "react";
import { Avatar, nameOf } from "@/components/account/identity";
import { Pager } from "@/components/ui/pager";
import { actorPath } from "@/lib/accounts/address";
import { currentActor } from "@/lib/accounts/session";
import { reactors } from "@/lib/posts/reactions";
import type { PostView } from "@/lib/posts/view";
import type { Thread } from "@/lib/timelines/thread";
import { Post } from "./post";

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

export function Replies({ thread }: { thread: Thread }): ReactNode {
  return (
    <>
      {thread.replies.map((reply) => (
        <div key={reply.id} className={INDENTS[reply.depth - 1] ?? INDENTS.at(-1)}>
          <Post post={reply} inThread={reply.depth <= INDENTS.length || Boolean(reply.hiddenAt)} />
        </div>
      ))}
      <Pager next={thread.next} name="after">
        Later replies
      </Pager>
    </>
  );
}
