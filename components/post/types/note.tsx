import type { ReactNode } from "react";
import { Gallery } from "../gallery";
import { LinkCard } from "../link-card";
import { type BodyProps, PostText } from "../text";

export function Note(props: BodyProps): ReactNode {
  const { card, attachments, quote } = props.post;
  return (
    <>
      <PostText {...props} />
      <Gallery {...props} />
      {card && attachments.length === 0 && !quote && <LinkCard card={card} />}
    </>
  );
}
