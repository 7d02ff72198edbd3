import type { ReactNode } from "react";
import { Gallery } from "../gallery";
import { LinkCard } from "../link-card";
import { type BodyProps, PostText, PostTitle } from "../text";

/** A post in a community, as Lemmy sends it. */
export function Page(props: BodyProps): ReactNode {
  return (
    <>
      <PostTitle {...props} />
      {props.post.card && <LinkCard card={props.post.card} />}
      <Gallery {...props} />
      <PostText {...props} />
    </>
  );
}
