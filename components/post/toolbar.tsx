import {
  Bookmark,
  Ellipsis,
  Heart,
  type LucideIcon,
  MessageCircle,
  MessageCircleOff,
  Quote,
  Repeat2,
} from "lucide-react";
import type { ReactNode } from "react";
import type { FormAction } from "@/components/action";
import { ActionButton } from "@/components/ui/action-button";
import { compact, counted } from "@/components/ui/count";
import { Menu } from "@/components/ui/menu";
import { type Face, Toggle } from "@/components/ui/toggle";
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
    <Menu label="More about this post" icon={<Ellipsis />}>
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
      {!own && post.quote?.authorId === viewer.id && (
        <ActionButton
          {...item}
          action={actions.withdrawQuoteAction}
          confirm="Take your post out of this quote? This cannot be undone."
        >
          Withdraw my post from this quote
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

type ReactionProps = {
  id: string;
  name: string;
  icon: LucideIcon;
  isOn: boolean;
  count?: number;
  add: FormAction;
  undo: FormAction;
  className?: string;
};

function Reaction({
  id,
  name,
  icon: Icon,
  isOn,
  count,
  add,
  undo,
  className = "",
}: ReactionProps): ReactNode {
  const face = (on: boolean): Face => ({
    action: on ? undo : add,
    "aria-pressed": on,
    className: `icon-button ${className}`,
    children: (
      <>
        <Icon /> <Label name={name} count={count === undefined ? 0 : count + Number(on) - Number(isOn)} />
      </>
    ),
  });
  return <Toggle id={id} isOn={isOn} on={face(true)} off={face(false)} />;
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
  return (
    <div className="-mx-2 -mb-2 flex flex-wrap items-center gap-x-1 sm:gap-x-4 [&_[role=alert]]:px-2">
      {post.may.reply ? (
        <a href={`${postPath(post)}#reply`} className="icon-button">
          <MessageCircle /> <Label name="Reply" count={post.repliesCount} />
        </a>
      ) : (
        <a href={`${postPath(post)}#responses`} title="Replies are limited" className="icon-button">
          <MessageCircleOff /> <Label name="Responses" count={post.repliesCount} />
        </a>
      )}
      {/* What was given before the author's rules changed can still be taken back. */}
      {(post.may.boost || post.boosted) && (
        <Reaction
          id={post.id}
          name="Boost"
          icon={Repeat2}
          isOn={post.boosted}
          count={post.boostsCount}
          add={actions.boostAction}
          undo={actions.unboostAction}
          className="aria-pressed:bg-accent-wash"
        />
      )}
      {(post.may.like || post.liked) && (
        <Reaction
          id={post.id}
          name="Like"
          icon={Heart}
          isOn={post.liked}
          count={post.likesCount}
          add={actions.likeAction}
          undo={actions.unlikeAction}
          className="aria-pressed:*:fill-current"
        />
      )}
      {post.may.quote && (
        <a href={`/compose?quote=${post.id}`} aria-label="Quote" className="icon-button">
          <Quote />
        </a>
      )}
      <Reaction
        id={post.id}
        name="Bookmark"
        icon={Bookmark}
        isOn={post.bookmarked}
        add={actions.bookmarkAction}
        undo={actions.unbookmarkAction}
        className="ms-auto aria-pressed:*:fill-current"
      />
      <PostMenu post={post} full={full} viewer={viewer} />
    </div>
  );
}
