import type { ReactNode } from "react";
import { postUri } from "@/lib/posts/address";
import { Gallery } from "../gallery";
import { LinkCard } from "../link-card";
import { type BodyProps, PostText, PostTitle } from "../text";

/** A type that this site has no layout for, such as a video or an event. */
export function Link(props: BodyProps): ReactNode {
  const { post } = props;
  const card = { url: post.url ?? postUri(post), title: "Open the original", description: "" };
  return (
    <>
      <PostTitle {...props} />
      {post.summary ? (
        <p dir="auto" className="prose">
          {post.summary}
        </p>
      ) : (
        <PostText {...props} />
      )}
      <Gallery {...props} />
      <LinkCard card={{ ...card, imageUrl: post.sensitive ? undefined : post.cover?.url }} />
    </>
  );
}
