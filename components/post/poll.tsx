"use client";

import { Check } from "lucide-react";
import { type ReactNode, useOptimistic } from "react";
import { counted } from "@/components/ui/count";
import { Form, Submit } from "@/components/ui/form";
import type { Poll } from "@/lib/db/schema/posts";
import { voteAction } from "./actions";

type Tally = { poll: Poll; ownVotes: number[] };
/** `labels` are the options' titles, with their emoji. */
type Labelled = Tally & { labels: ReactNode[] };

function withVote({ poll }: Tally, ownVotes: number[]): Tally {
  const options = poll.options.map((option, index) => ({
    ...option,
    votes: option.votes + Number(ownVotes.includes(index)),
  }));
  return { poll: { ...poll, options, voters: poll.voters + 1 }, ownVotes };
}

function Choices({ poll, labels }: Labelled): ReactNode {
  return (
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
          {labels[index]}
        </label>
      ))}
    </fieldset>
  );
}

function Results({ poll, ownVotes, labels }: Labelled): ReactNode {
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
            {labels[index]}
            {ownVotes.includes(index) && <Check role="img" aria-label="Your vote" className="text-accent" />}
            <span title={counted(votes, "vote")} className="ms-auto shrink-0 text-sm tabular-nums">
              {share}
            </span>
          </li>
        );
      })}
    </ul>
  );
}

type Props = Labelled & { id: string; mayVote: boolean; children: ReactNode };

/** A ballot or the results, which show as soon as a vote is sent. `children` follow the count of voters. */
export function PollBox({ id, mayVote, labels, children, ...stored }: Props): ReactNode {
  const [tally, show] = useOptimistic<Tally>(stored);
  const voted = tally.ownVotes.length > 0;
  function countAtOnce(form: FormData) {
    if (form.has("choice")) show(withVote(stored, form.getAll("choice").map(Number)));
  }
  return (
    <>
      {/* Hidden, not removed, so that a vote that fails comes back as it was ticked. */}
      {mayVote && (
        <Form
          action={voteAction}
          values={{ id }}
          optimistic={countAtOnce}
          hidden={voted}
          className="grid gap-3"
        >
          <Choices {...tally} labels={labels} />
          <Submit className="button justify-self-start px-6">Vote</Submit>
        </Form>
      )}
      {(voted || !mayVote) && <Results {...tally} labels={labels} />}
      <p className="text-sm text-muted">
        {counted(tally.poll.voters, "voter")}
        {children}
      </p>
    </>
  );
}
