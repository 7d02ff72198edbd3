import type { Change } from "@/lib/queue/jobs";
import { UnknownJob } from "@/lib/queue/unknown";
import * as accounts from "./accounts";
import { sendFeatureAnswer } from "./features";
import * as posts from "./posts";
import * as quotes from "./quotes";

/** Turns a local change into its activity. Each reads the current state, so a late job sends nothing stale. */
export function federate(change: Change): Promise<void> {
  switch (change.kind) {
    case "post-created":
      return posts.sendCreate(change).then(() => quotes.sendQuoteRequest(change));
    case "post-edited":
    case "poll-counted":
      return posts.sendUpdate(change);
    case "post-deleted":
      return posts.sendDelete(change);
    case "post-pinned":
    case "post-unpinned":
      return posts.sendPin(change);
    case "boosted":
    case "unboosted":
      return posts.sendBoost(change);
    case "liked":
    case "unliked":
      return posts.sendLike(change);
    case "voted":
      return posts.sendVotes(change);
    case "quote-pending":
      return quotes.sendQuoteRequest(change);
    case "quote-answered":
      return quotes.sendQuoteAnswer(change);
    case "quote-withdrawn":
      return quotes.sendQuoteWithdrawal(change);
    case "followed":
    case "unfollowed":
      return accounts.sendFollow(change);
    case "follow-accepted":
    case "follow-rejected":
      return accounts.sendFollowAnswer(change);
    case "blocked":
    case "unblocked":
      return accounts.sendBlock(change);
    case "feature-answered":
      return sendFeatureAnswer(change);
    case "reported":
      return accounts.sendFlag(change);
    case "profile-edited":
      return accounts.sendProfile(change);
    case "moved":
      return accounts.sendMove(change);
    case "account-deleted":
      return accounts.sendFarewell(change);
    default:
      throw new UnknownJob(`federate/${(change satisfies never as Change).kind}`);
  }
}
