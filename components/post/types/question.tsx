import { Check } from "lucide-react";
import type { ReactNode } from "react";
import { counted } from "@/components/ui/count";
import { Form, Submit } from "@/components/ui/form";
import { EmojiText } from "@/components/ui/html";
import { Time } from "@/components/ui/time";
import { currentActor } from "@/lib/accounts/session";
import type { Poll } from "@/lib/db/schema/posts";
import { isOver } from "@/lib/posts/polls";
import type { PostView } from "@/lib/posts/view";
import { voteAction } from "../actions";
import type { BodyProps } from "../text";
import { Page } from "./page";

type Props = { post: PostView; poll: Poll };

function Ballot({ post, poll }: Props): ReactNode {
  return (
    <Form action={voteAction} values={{ id: post.id }} className="grid gap-3">
      <fieldset className="grid gap-2">
        <legend className="sr-only">{poll.multiple ? "Choose one or more" : "Choose one"}</legend>
        {poll.options.map(({ title }, index) => (
          <label
            key={title}
            className="flex cursor-pointer items-center gap-3 rounded-control border border-line px-3.5 py-2.5 hover:border-edge has-checked:border-accent has-checked:bg-accent-wash"
          >
            <input
              type={poll.multiple ? "checkbox" : "radio"}
              name="choice"
              value={index}
              className="size-4 shrink-0"
            />
            <EmojiText text={title} emojis={post.emojis} />
          </label>
        ))}
      </fieldset>
      <Submit className="button justify-self-start px-6">Vote</Submit>
    </Form>
  );
}

function Results({ post, poll }: Props): ReactNode {
  const counts = poll.options.map(({ votes }) => votes);
  const total = (poll.multiple && poll.voters) || counts.reduce((sum, votes) => sum + votes, 0);
  return (
    <ul className="grid gap-2">
      {poll.options.map(({ title, votes }, index) => {
        const share = `${Math.min(100, Math.round((100 * votes) / (total || 1)))}%`;
        const leads = votes > 0 && votes === Math.max(...counts);
        return (
          <li
            key={title}
            className={`relative isolate flex items-center gap-2 overflow-hidden rounded-control border border-line px-3.5 py-2.5 ${leads ? "font-semibold" : ""}`}
          >
            <span
              className={`absolute inset-y-0 start-0 -z-1 ${leads ? "bg-accent-wash" : "bg-wash"}`}
              style={{ width: share }}
            />
            <EmojiText text={title} emojis={post.emojis} />
            {post.ownVotes.includes(index) && (
              <Check role="img" aria-label="Your vote" className="text-accent" />
            )}
            <span title={counted(votes, "vote")} className="ms-auto shrink-0 text-sm tabular-nums">
              {share}
            </span>
          </li>
        );
      })}
    </ul>
  );
}

export async function Question(props: BodyProps): Promise<ReactNode> {
  const { post } = props;
  const { poll } = post;
  if (!poll) return <Page {...props} />;
  const viewer = await currentActor();
  const mayVote = viewer && viewer.id !== post.authorId && post.ownVotes.length === 0 && !isOver(poll);
  return (
    <>
      <Page {...props} />
      {mayVote ? <Ballot post={post} poll={poll} /> : <Results post={post} poll={poll} />}
      <p className="text-sm text-muted">
        {counted(poll.voters, "voter")}
        {poll.multiple && " · Multiple choice"}
        {isOver(poll) && " · Closed"}
        {!isOver(poll) && poll.endsAt && (
          <>
            {" · Ends "}
            <Time value={new Date(poll.endsAt)} />
          </>
        )}
      </p>
    </>
  );
}
