import type { Poll } from "@/lib/db/schema/posts";
import { count, dateOf, type Json, natural, nodes } from "@/lib/federation/json";
import type { TypeDefinition } from "./type";

const MAX_OPTIONS = 100;

function readPoll(json: Json): Poll | null {
  const multiple = nodes(json.anyOf).length > 0;
  const options = nodes(multiple ? json.anyOf : json.oneOf)
    .slice(0, MAX_OPTIONS)
    .map((option) => ({
      title: natural(option, "name") ?? "",
      votes: count(nodes(option.replies)[0]?.totalItems) ?? 0,
    }));
  if (options.length === 0) return null;
  // Pleroma gives the planned end as `closed`, even while the poll is open.
  const closedAt = dateOf(json.closed);
  return {
    multiple,
    options,
    voters: count(json.votersCount) ?? options.reduce((sum, { votes }) => sum + votes, 0),
    endsAt: (dateOf(json.endTime) ?? closedAt)?.toISOString() ?? null,
    closed: closedAt ? closedAt <= new Date() : json.closed === true,
  };
}

export const question: TypeDefinition = {
  name: "Question",
  composer: { prompt: "Ask a question…", hasPoll: true },
  fits: ({ poll }) => Boolean(poll),
  write({ poll }, common, { Collection, Note, Question, instant }) {
    const options = poll?.options.map(
      ({ title, votes }) => new Note({ name: title, replies: new Collection({ totalItems: votes }) }),
    );
    return new Question({
      ...common,
      [poll?.multiple ? "inclusiveOptions" : "exclusiveOptions"]: options,
      voters: poll?.voters,
      endTime: instant(poll?.endsAt),
      closed: poll?.closed ? instant(poll.endsAt) : null,
    });
  },
  read(json) {
    const poll = readPoll(json);
    return poll ? { poll } : undefined;
  },
};
