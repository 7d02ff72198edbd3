import { Ellipsis, Heart, MessageCircle, Quote, Repeat2 } from "lucide-react";
import type { ReactNode } from "react";
import { ActionButton } from "@/components/ui/action-button";
import { compact, counted } from "@/components/ui/count";
import { Menu } from "@/components/ui/menu";
import { currentActor } from "@/lib/accounts/session";
import type { Actor } from "@/lib/db/schema/actors";
import { postPath } from "@/lib/posts/address";
import { isShareable } from "@/lib/posts/visibility";
import * as actions from "./actions";
import type { BodyProps } from "./text";

function PostMenu({ post, full, viewer }: BodyProps & { viewer: Actor }): ReactNode {
  const item = { on: post.id, className: "menu-item" };
  const own = post.authorId === viewer.id;
  return (
    <Menu label="More about this post" icon={<Ellipsis />} className="icon-button ms-auto">
      <a
        href={own ? `/compose?edit=${post.id}` : `/report?account=${post.authorId}&post=${post.id}`}
        className="menu-item"
      >
        {own ? "Edit" : "Report"}
      </a>
      {own && isShareable(post) && (
        <ActionButton {...item} action={post.pinnedAt ? actions.unpinAction : actions.pinAction}>
          {post.pinnedAt ? "Unpin" : "Pin to profile"}
        </ActionButton>
      )}
      {!own && post.replyToAuthor?.id === viewer.id && (
        <ActionButton {...item} action={post.hiddenAt ? actions.showReplyAction : actions.hideReplyAction}>
          {post.hiddenAt ? "Show reply" : "Hide reply"}
        </ActionButton>
      )}
      {own && (
        <ActionButton
          on={post.id}
          action={full ? actions.deleteAndLeaveAction : actions.deleteAction}
          confirm="Delete this post, here and on other servers?"
          className="menu-item text-danger"
        >
          Delete
        </ActionButton>
      )}
    </Menu>
  );
}

function Label({ name, count }: { name: string; count: number }): ReactNode {
  return (
    <>
      <span className="sr-only">{name}</span> {count > 0 && compact(count)}
    </>
  );
}

/** Buttons for whoever is signed in. A visitor gets the counts alone. */
export async function Toolbar({ post, full }: BodyProps): Promise<ReactNode> {
  const viewer = await currentActor();
  if (!viewer) {
    const counts = [
      post.repliesCount > 0 && counted(post.repliesCount, "reply", "replies"),
      post.boostsCount > 0 && counted(post.boostsCount, "boost"),
      post.likesCount > 0 && counted(post.likesCount, "like"),
    ].filter(Boolean);
    if (counts.length === 0) return null;
    return (
      <a href={`${postPath(post)}#responses`} className="w-fit text-sm/6 text-muted hover:text-accent">
        {counts.join(" · ")}
      </a>
    );
  }
  const toggle = { on: post.id, className: "icon-button" };
  return (
    <div className="-mx-2 -mb-2 flex flex-wrap items-center gap-x-2 sm:gap-x-4">
      <a href={`${postPath(post)}#reply`} className="icon-button">
        <MessageCircle /> <Label name="Reply" count={post.repliesCount} />
      </a>
      {isShareable(post) && (
        <ActionButton
          {...toggle}
          action={post.boosted ? actions.unboostAction : actions.boostAction}
          aria-pressed={post.boosted}
        >
          <Repeat2 /> <Label name="Boost" count={post.boostsCount} />
        </ActionButton>
      )}
      <ActionButton
        {...toggle}
        action={post.liked ? actions.unlikeAction : actions.likeAction}
        aria-pressed={post.liked}
      >
        <Heart fill={post.liked ? "currentColor" : "none"} /> <Label name="Like" count={post.likesCount} />
      </ActionButton>
      {isShareable(post) && (
        <a href={`/compose?quote=${post.id}`} aria-label="Quote" className="icon-button">
          <Quote />
        </a>
      )}
      <PostMenu post={post} full={full} viewer={viewer} />
    </div>
  );
}
