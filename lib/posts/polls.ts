import { and, eq } from "drizzle-orm";
import { v5 as uuidFrom } from "uuid";
import { isLocal } from "@/lib/accounts/address";
import { Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import type { Db } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { type Poll, votes } from "@/lib/db/schema/posts";
import { notify, tellBot } from "@/lib/notifications/notify";
import { enqueue, transaction } from "@/lib/queue";
import type { Jobs } from "@/lib/queue/jobs";
import { lockPost, updatePost } from "./store";
import { requirePost } from "./view";

export const isOver = (poll: Poll): boolean =>
  poll.closed || (!!poll.endsAt && new Date(poll.endsAt) <= new Date());

export const sameChoices = (a: Poll, b: Poll): boolean =>
  a.multiple === b.multiple &&
  a.options.map(({ title }) => title).join("\0") === b.options.map(({ title }) => title).join("\0");

export async function scheduleClose(tx: Db, postId: string, poll: Poll | null): Promise<void> {
  if (poll?.endsAt) await enqueue(tx, "close-poll", { postId }, { startAfter: new Date(poll.endsAt) });
}

/** All the votes of one interval share a job id, so they go out as one Update at its end. */
async function announceCounts(tx: Db, postId: string): Promise<void> {
  const interval = limits.pollUpdateSeconds * 1000;
  const end = Math.ceil(Date.now() / interval) * interval;
  const options = { id: uuidFrom(String(end), postId), startAfter: new Date(end + 1000) };
  await enqueue(tx, "federate", { kind: "poll-counted", postId }, options);
}

/** Counts a vote, by option index. The row lock makes racing votes count once. */
export async function vote(voter: Actor, id: string, picked: number[]): Promise<void> {
  const { id: postId, author } = await requirePost(voter, id);
  if (author.id === voter.id) throw new Refusal("You cannot vote in your own poll.");
  await transaction(async (tx) => {
    const poll = (await lockPost(tx, postId))?.poll;
    if (!poll) throw new Refusal("That post is not a poll.");
    if (isOver(poll)) throw new Refusal("The poll has ended.");
    if (picked.length === 0 || picked.some((index) => !poll.options[index]))
      throw new Refusal("Choose one of the poll's options.");
    const earlier = await tx
      .select()
      .from(votes)
      .where(and(eq(votes.postId, postId), eq(votes.actorId, voter.id)));
    const choices = [...new Set(picked)].filter((index) => !earlier.some(({ choice }) => choice === index));
    // Other servers send each choice of one ballot as its own activity.
    const mayAdd = earlier.length === 0 || (poll.multiple && !isLocal(voter));
    if (!mayAdd || choices.length === 0) throw new Refusal("You have already voted.");
    if (!poll.multiple && choices.length > 1) throw new Refusal("This poll takes one choice.");

    await tx.insert(votes).values(choices.map((choice) => ({ postId, actorId: voter.id, choice })));
    const options = poll.options.map((option, index) => ({
      ...option,
      votes: option.votes + Number(choices.includes(index)),
    }));
    await updatePost(tx, postId, {
      poll: { ...poll, options, voters: poll.voters + Number(earlier.length === 0) },
    });
    await tellBot(tx, author, { type: "vote", actorId: voter.id, postId, choices });
    if (isLocal(author)) return announceCounts(tx, postId);
    if (!isLocal(voter)) throw new Refusal("That poll is counted on another server.");
    await enqueue(tx, "federate", { kind: "voted", actorId: voter.id, postId, choices });
    await scheduleClose(tx, postId, poll);
  });
}

export async function closePoll({ postId }: Jobs["close-poll"]): Promise<void> {
  await transaction(async (tx) => {
    const post = await lockPost(tx, postId);
    if (!post?.poll) return;
    // An edit moved the end, or this clock is behind the database's.
    if (!isOver(post.poll)) return scheduleClose(tx, postId, post.poll);
    if (post.poll.closed && !post.uri) return;
    await updatePost(tx, postId, { poll: { ...post.poll, closed: true } });
    const voters = await tx.selectDistinct({ id: votes.actorId }).from(votes).where(eq(votes.postId, postId));
    await notify(tx, [post.authorId, ...voters.map(({ id }) => id)], {
      type: "poll_ended",
      actorId: post.authorId,
      postId,
    });
    if (!post.uri) await enqueue(tx, "federate", { kind: "poll-counted", postId });
  });
}
