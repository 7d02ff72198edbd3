// Activities as real servers were seen to send them. `at` is a time in seconds from a fixed start.
import { hash } from "node:crypto";
import { type Json, type PeerActor, PUBLIC } from "./peer";

const START = Math.floor(Date.now() / 1000) - 600;
const time = (at: number) => new Date((START + at) * 1000).toISOString();

export const snac = {
  /** The id of a Like or an Announce depends on the post alone. */
  react: (actor: PeerActor, type: string, uri: string, at: number): Json =>
    actor.activity(type, uri, {
      id: `${actor.id}/${type}/${hash("md5", uri)}`,
      published: time(at),
      to: [PUBLIC],
    }),
  undo: (actor: PeerActor, { published: _published, ...act }: Json, at: number): Json =>
    actor.activity("Undo", act, { published: time(at) }),
  vote: (actor: PeerActor, inReplyTo: string, author: string, name: string): Json =>
    actor.activity("Create", actor.note({ name, content: "<br>", summary: "", inReplyTo, to: [author] })),
};

export const misskey = {
  /** Each Follow has a new id, but every Undo of one pair names the same other id. */
  unfollow(actor: PeerActor, target: string, at: number): Json {
    const id = `${actor.peer.origin}/follows/${actor.name}/${hash("md5", target)}`;
    return actor.activity(
      "Undo",
      { id, type: "Follow", actor: actor.id, object: target },
      { id: `${id}/undo`, published: time(at) },
    );
  },
  /** A block ends both follows, and all three activities leave at once. */
  block: (actor: PeerActor, target: string, at: number): Json[] => [
    actor.activity("Block", target),
    misskey.unfollow(actor, target, at),
    actor.activity("Reject", { type: "Follow", actor: target, object: actor.id }),
  ],
};
