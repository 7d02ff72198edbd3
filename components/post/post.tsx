import { CornerUpLeft, EyeOff, type LucideIcon, Pin, Repeat2, Users } from "lucide-react";
import type { ReactNode } from "react";
import { Identity, NameLink } from "@/components/account/identity";
import { EmojiText } from "@/components/ui/html";
import { Time } from "@/components/ui/time";
import { postPath } from "@/lib/posts/address";
import type { PostView } from "@/lib/posts/view";
import { Fold } from "./gallery";
import type { BodyProps } from "./text";
import { Toolbar } from "./toolbar";
import { bodies } from "./types";
import { Link } from "./types/link";

const AUDIENCES = {
  public: "",
  unlisted: "Unlisted",
  followers: "Followers only",
  direct: "Private mention",
};

/** Whether it is a reply to a post that we lack, or that the reader may not see. */
export const hasLostParent = (post: PostView): boolean =>
  !post.replyToAuthor && Boolean(post.replyToId || post.replyToUri);

/** A line above a post that says why it is here. */
export function Remark({ icon: Icon, children }: { icon: LucideIcon; children: ReactNode }): ReactNode {
  return (
    <p className="flex items-center gap-2 text-sm text-muted">
      <Icon className="size-4" />
      <span>{children}</span>
    </p>
  );
}

function Byline({ post, size }: { post: PostView; size: number }): ReactNode {
  const notes = [AUDIENCES[post.visibility], post.editedAt && "Edited"].filter(Boolean);
  return (
    <header className="flex items-center justify-between gap-4">
      <Identity actor={post.author} size={size} />
      <a
        href={postPath(post)}
        className="grid min-h-6 shrink-0 items-center text-end text-sm text-muted hover:text-accent"
      >
        <Time value={post.publishedAt} /> {notes.join(" · ")}
      </a>
    </header>
  );
}

function Content(props: BodyProps): ReactNode {
  const { post } = props;
  const Body = bodies[post.type] ?? Link;
  const content = (
    <>
      <Body {...props} eager={props.eager && !post.sensitive} />
      {post.quote && <QuotedPost post={post.quote} />}
      {post.quote && post.quoteState === "pending" && (
        <p className="text-sm text-muted">
          Others see a link here until the quoted author's server approves.
        </p>
      )}
      {post.pendingQuoteUrl && !post.quote && !post.html.includes('class="quote-inline"') && (
        <p className="prose break-words">
          RE:{" "}
          <a href={post.pendingQuoteUrl} rel="nofollow noreferrer">
            {post.pendingQuoteUrl}
          </a>
        </p>
      )}
    </>
  );
  return (
    <div lang={post.language ?? undefined} className="grid grid-cols-1 gap-4">
      {post.warning ? (
        <Fold label={<EmojiText text={post.warning} emojis={post.emojis} />}>{content}</Fold>
      ) : (
        content
      )}
    </div>
  );
}

/** A post inside something else, without its buttons. */
export function QuotedPost({ post }: { post: PostView }): ReactNode {
  return (
    <div className="grid grid-cols-1 gap-3 rounded-control border border-line p-4">
      <Byline post={post} size={32} />
      <Content post={post} />
    </div>
  );
}

type Props = BodyProps & { remark?: ReactNode; pinned?: boolean; inThread?: boolean };

/** A post of any type: a card in a list, or with `full` the body of its own page. */
export function Post({ post: entry, remark, pinned, inThread, ...props }: Props): ReactNode {
  const post = entry.boostOf ?? entry;
  return (
    <article className={`grid grid-cols-1 gap-4 ${props.full ? "py-4" : "card p-4 sm:p-6"}`}>
      <div className="grid gap-1 empty:hidden">
        {remark}
        {pinned && <Remark icon={Pin}>Pinned</Remark>}
        {entry.boostOf && entry.authorId !== post.groupId && (
          <Remark icon={Repeat2}>
            <NameLink actor={entry.author} /> boosted
          </Remark>
        )}
        {post.group && !(inThread && post.replyToId) && (
          <Remark icon={Users}>
            In <NameLink actor={post.group} />
          </Remark>
        )}
        {post.replyToAuthor && !inThread && !remark && (
          <Remark icon={CornerUpLeft}>
            In reply to <NameLink actor={post.replyToAuthor} />
          </Remark>
        )}
        {hasLostParent(post) && !inThread && (
          <Remark icon={CornerUpLeft}>In reply to a post that is not available</Remark>
        )}
        {post.hiddenAt && inThread && <Remark icon={EyeOff}>Hidden from this thread</Remark>}
      </div>
      <Byline post={post} size={props.full ? 48 : 40} />
      <Content post={post} {...props} />
      <Toolbar post={post} full={props.full} />
    </article>
  );
}
