import type { ReactNode } from "react";
import { EmojiText } from "@/components/ui/html";
import { Time } from "@/components/ui/time";
import { currentActor } from "@/lib/accounts/session";
import { isOver } from "@/lib/posts/polls";
import { PollBox } from "../poll";
import type { BodyProps } from "../text";
import { Page } from "./page";

export async function Question(props: BodyProps): Promise<ReactNode> {
  const { id, poll, ownVotes, authorId, emojis } = props.post;
  if (!poll) return <Page {...props} />;
  const viewer = await currentActor();
  const mayVote = !!viewer && viewer.id !== authorId && ownVotes.length === 0 && !isOver(poll);
  const labels = poll.options.map(({ title }) => <EmojiText key={title} text={title} emojis={emojis} />);
  return (
    <>
      <Page {...props} />
      <PollBox id={id} poll={poll} ownVotes={ownVotes} labels={labels} mayVote={mayVote}>
        {poll.multiple && " · Multiple choice"}
        {isOver(poll) && " · Closed"}
        {!isOver(poll) && poll.endsAt && (
          <>
            {" · Ends "}
            <Time value={new Date(poll.endsAt)} />
          </>
        )}
      </PollBox>
    </>
  );
}
