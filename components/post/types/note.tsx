import type { ReactNode } from "react";
import { Gallery } from "../gallery";
import { LinkCard } from "../link-card";
import { type BodyProps, PostText, PostTitle } from "../text";

export function Note(props: BodyProps): ReactNode {
  const { card, attachments, quote } = props.post;
  return (
    <>
      {/* A forum gives the first note of a topic its title. */}
      <PostTitle {...props} />
      <PostText {...props} />
      <Gallery {...props} />
      {card && attachments.length === 0 && !quote && <LinkCard card={card} />}
    </>
  );
}
