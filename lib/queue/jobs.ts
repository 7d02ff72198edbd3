import type { Lane } from "@/lib/config/lanes";

export { LANES, type Lane } from "@/lib/config/lanes";

/** A local change that other servers must hear of. `lib/federation/outbox` turns each into an activity. */
export type Change =
  | {
      kind:
        | "post-created"
        | "quote-pending"
        | "post-edited"
        | "post-pinned"
        | "post-unpinned"
        | "poll-counted";
      postId: string;
    }
  | { kind: "post-deleted" | "quote-withdrawn"; postId: string }
  | { kind: "boosted" | "unboosted"; actorId: string; postId: string; boostId: string }
  | { kind: "liked" | "unliked"; actorId: string; postId: string; likeId: string }
  | { kind: "voted"; actorId: string; postId: string; choices: number[] }
  | { kind: "followed" | "unfollowed"; actorId: string; targetId: string; followId: string }
  | { kind: "follow-accepted" | "follow-rejected"; actorId: string; targetId: string; followUri: string }
  | { kind: "blocked" | "unblocked"; actorId: string; targetId: string; blockId: string }
  | {
      kind: "quote-answered";
      actorId: string;
      targetId: string;
      quotedId: string;
      quoteUri: string;
      requestUri: string;
      quoteId?: string;
    }
  | { kind: "feature-answered"; actorId: string; targetId: string; requestUri: string; featureId?: string }
  | { kind: "reported"; reportId: string }
  | { kind: "profile-edited" | "moved" | "account-deleted"; actorId: string };

/** The member of `Change` that has this kind, among others. */
export type ChangeOf<Kind, Member = Change> = Member extends { kind: infer Kinds }
  ? Kind extends Kinds
    ? Member
    : never
  : never;

/** Something that happened to a local bot. */
export type BotEvent = {
  id: string;
  type:
    | "follow"
    | "follow_request"
    | "unfollow"
    | "mention"
    | "reply"
    | "quote"
    | "like"
    | "boost"
    | "vote"
    | "poll_ended";
  botId: string;
  actorId: string;
  postId?: string | null;
  choices?: number[];
};

/** Every job and its payload. `lib/handlers.ts` says which function runs each. */
export type Jobs = {
  /** As it was sent, to be passed on unchanged. And `jsonb` would reorder the languages in `contentMap`. */
  inbox: { activity: string; forwarded?: true };
  federate: Change;
  deliver: { outgoingId: string; inbox: string };
  "fetch-parent": { postId: string; depth: number };
  recheck: { actorId: string };
  "fill-profile": { actorId: string };
  "fill-thread": { postId: string; viewerId: string };
  "link-card": { postId: string; url: string };
  "close-poll": { postId: string };
  "end-mute": { muteId: string };
  "clean-up": Record<string, never>;
  import: { importId: string };
  bot: BotEvent;
  "bot-schedule": { cron: string; timeZone: string; at: string; botId?: string };
};

export type JobName = keyof Jobs;

export const laneOf = (name: JobName): Lane => (name === "inbox" || name === "deliver" ? name : "work");
