import type { ReactNode } from "react";
import { type Doc, docOf, docsOf, idOf, textOf } from "@/lib/peer/json";
import { isShown, isShownWhole, shownByMastodon, visibilityOf } from "@/lib/peer/mastodon";
import type { Neighbour } from "../neighbour";
import type { Post } from "../state";
import { fileUrl, mastodonHtml } from "./html";
import { Button, Source, Trace } from "./parts";

const MAX_FILES = 4;

export const VISIBILITIES = {
  public: "Public",
  unlisted: "Unlisted",
  followers: "Followers only",
  direct: "Direct",
};

const totalOf = (collection: unknown): number => Number(docOf(collection).totalItems) || 0;

function File({ file }: { file: Doc }): ReactNode {
  const [src, alt] = [fileUrl(file.url), textOf(file.name) ?? textOf(file.summary) ?? ""];
  if (!/^(video|audio)\//.test(String(file.mediaType))) return <img src={src} alt={alt} loading="lazy" />;
  // biome-ignore lint/a11y/useMediaCaption: a post brings no captions
  return <video src={src} aria-label={alt} controls preload="metadata" />;
}

function Poll({ post, isOwn }: { post: Post; isOwn: boolean }): ReactNode {
  const { oneOf, anyOf, closed, endTime } = post.object;
  const options = docsOf(anyOf ?? oneOf);
  const isOver = Boolean(closed) || Date.parse(String(endTime)) < Date.now();
  const isOpen = !isOver && !isOwn && !post.voted;
  return (
    <form method="post" action="/vote" className="poll">
      <input type="hidden" name="post" value={post.id} />
      {options.map(({ name, replies }) => (
        <label key={String(name)}>
          <input
            type={anyOf ? "checkbox" : "radio"}
            name="choice"
            value={String(name)}
            disabled={!isOpen}
            defaultChecked={post.voted?.includes(String(name))}
          />
          {String(name)} <small>{totalOf(replies)}</small>
        </label>
      ))}
      {isOpen ? (
        <button type="submit">Vote</button>
      ) : (
        <small>{isOver ? "Closed" : post.voted && "Voted"}</small>
      )}
    </form>
  );
}

function Body({ post, isOwn }: { post: Post; isOwn: boolean }): ReactNode {
  const { object } = post;
  if (!isShown(object)) return <small>Mastodon shows no {String(object.type)}.</small>;
  const { warning } = shownByMastodon(object);
  const files = docsOf(object.attachment);
  const body = (
    <>
      <div className="content" dir="auto" dangerouslySetInnerHTML={{ __html: mastodonHtml(object) }} />
      {object.type === "Question" && <Poll post={post} isOwn={isOwn} />}
      {files.length > 0 && (
        <div className="files">
          {files.slice(0, MAX_FILES).map((file) => (
            <File key={String(file.url)} file={file} />
          ))}
        </div>
      )}
      {files.length > MAX_FILES && <small>Mastodon drops all files after the first {MAX_FILES}.</small>}
      {!isShownWhole(object) && (
        <small>
          Of the type {String(object.type)}, Mastodon shows only the title, the summary and a link.
        </small>
      )}
    </>
  );
  if (!warning) return body;
  return (
    <details>
      <summary className="warning">{warning}</summary>
      {body}
    </details>
  );
}

/** A post as Mastodon would show it, beside its JSON. */
export function PostRow({ neighbour, post }: { neighbour: Neighbour; post: Post }): ReactNode {
  const { me } = neighbour;
  const { id, object } = post;
  const isOwn = post.author === me.id;
  const author = neighbour.person(post.author) ?? {
    name: "The neighbour",
    handle: `@${me.handle}`,
    followers: me.followers,
  };
  const visibility = visibilityOf(object, author.followers);
  const marks = [VISIBILITIES[visibility], idOf(object.inReplyTo) && "reply", object.updated && "edited"];
  const { "@context": _context, ...fields } = object;
  return (
    <article className="card post">
      <div>
        {post.boostedBy && <small>Boosted by {post.boostedBy}</small>}
        <header>
          <b>{author.name}</b> <small>{author.handle}</small>{" "}
          <small className="marks">{marks.filter(Boolean).join(" · ")}</small>
        </header>
        <Body post={post} isOwn={isOwn} />
        <footer>
          <a className="button" href={`/?${new URLSearchParams({ reply: id })}#publish`}>
            Reply
          </a>
          {isOwn ? (
            <Button action="/delete" name="post" value={id}>
              Delete
            </Button>
          ) : (
            <Button action="/like" name="post" value={id} pressed={Boolean(post.Like)}>
              Like
            </Button>
          )}
          {!isOwn && (visibility === "public" || visibility === "unlisted") && (
            <Button action="/boost" name="post" value={id} pressed={Boolean(post.Announce)}>
              Boost
            </Button>
          )}
          {!isOwn && <a href={id}>On the site</a>}
          <Trace id={post.trace} />
        </footer>
      </div>
      <Source json={{ type: object.type, ...fields }} />
    </article>
  );
}
