import { EyeOff, Paperclip } from "lucide-react";
import type { ReactNode } from "react";
import { Picture } from "@/components/ui/picture";
import type { Attachment } from "@/lib/db/schema/posts";
import { PREVIEW_WIDTH } from "@/lib/media/formats";
import type { PostView } from "@/lib/posts/view";
import type { BodyProps } from "./text";

/** Keeps its children out of sight, and unloaded, until the reader asks. */
export function Fold({ label, children }: { label: ReactNode; children: ReactNode }): ReactNode {
  return (
    <details className="group/fold">
      <summary className="flex items-center gap-2.5 rounded-control bg-wash px-3.5 py-3 text-sm/6 font-medium">
        <EyeOff className="text-muted" />
        {label}
        <span className="ms-auto shrink-0 text-sm text-accent after:content-['Show'] group-open/fold:after:content-['Hide']" />
      </summary>
      <div className="mt-4 grid grid-cols-1 gap-4">{children}</div>
    </details>
  );
}

/** Folds sensitive media, unless the whole post is already behind its warning. */
export function Sensitive({ post, children }: { post: PostView; children: ReactNode }): ReactNode {
  return post.sensitive && !post.warning ? <Fold label="Sensitive media">{children}</Fold> : children;
}

export function Photo({
  file,
  eager,
  className,
}: {
  file: Attachment;
  eager?: boolean;
  className: string;
}): ReactNode {
  const { url, previewUrl, alt, width, height } = file;
  // A phone's dense screen would otherwise ask for the full picture, for detail that the eye cannot see.
  const sizes = "(min-resolution: 2.5x) and (max-width: 30rem) 60vw, min(90vw, 50rem)";
  const sources = previewUrl &&
    width && { srcSet: `${previewUrl} ${PREVIEW_WIDTH}w, ${url} ${width}w`, sizes };
  const early = eager && ({ loading: "eager", fetchPriority: "high" } as const);
  return (
    <Picture
      src={url}
      alt={alt}
      width={width}
      height={height}
      className={className}
      {...sources}
      {...early}
    />
  );
}

function Player({ file: { kind, url, previewUrl, alt, width, height } }: { file: Attachment }): ReactNode {
  if (kind === "file") {
    return (
      <a href={url} rel="nofollow noreferrer" className="link flex items-center gap-2 text-sm/6">
        <Paperclip /> {alt || "Attached file"}
      </a>
    );
  }
  const Media = kind === "video" ? "video" : "audio";
  // Controls are slow to style, so they wait until they are near the screen. A set size keeps the page still.
  const size = kind === "video" ? { aspectRatio: `${width ?? 16} / ${height ?? 9}` } : { height: 54 };
  return (
    <figure>
      <Media
        src={url}
        poster={kind === "video" ? previewUrl : undefined}
        controls
        preload="none"
        className={`max-h-[32rem] w-full rounded-control ${kind === "video" ? "bg-black" : ""}`}
        style={{ ...size, contentVisibility: "auto" }}
      />
      {alt && (
        <figcaption dir="auto" className="mt-1.5 text-sm text-muted">
          {alt}
        </figcaption>
      )}
    </figure>
  );
}

export function Gallery({ post, eager }: BodyProps): ReactNode {
  if (post.attachments.length === 0) return null;
  const images = post.attachments.filter(({ kind }) => kind === "image");
  const others = post.attachments.filter(({ kind }) => kind !== "image");
  return (
    <Sensitive post={post}>
      <div className="grid grid-cols-2 gap-1 overflow-hidden rounded-control empty:hidden">
        {images.map((file, index) => {
          // An odd number leaves one picture over, which gets the first row to itself.
          const wide = index === 0 && images.length % 2 === 1;
          const shape = images.length === 1 ? "max-h-[32rem]" : wide ? "aspect-2/1" : "aspect-4/3";
          return (
            <a
              key={file.url}
              href={file.url}
              rel="noreferrer"
              aria-label={file.alt ? undefined : "Picture without a description"}
              className={`bg-wash -outline-offset-2 ${wide ? "col-span-2" : ""}`}
            >
              <Photo file={file} eager={eager} className={`w-full object-cover ${shape}`} />
            </a>
          );
        })}
      </div>
      {others.map((file) => (
        <Player key={file.url} file={file} />
      ))}
    </Sensitive>
  );
}
