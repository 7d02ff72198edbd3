import { Account, CONTEXT } from "@/lib/peer/account";
import { demand, idOf } from "@/lib/peer/json";
import type { Peer } from "./peer";
import type { Json } from "./peer-client";

export { CONTEXT };

/** An account on the test peer. */
export class PeerActor extends Account {
  declare readonly peer: Peer;

  /** A signed GET, unchecked: for refusals. */
  get(url: string): Promise<Response> {
    return this.peer.client.get(url, this.key);
  }

  /** The note is also served at its id. */
  override note(fields?: Json): Json {
    const note: Json = super.note(fields);
    if (note.id?.startsWith(this.peer.origin)) this.peer.serve(note.id, { "@context": CONTEXT, ...note });
    return note;
  }

  /** Sends an activity, throws unless it is accepted, and returns it. */
  async deliver(inbox: string, type: string, object: Json, rest: Json = {}): Promise<Json> {
    const activity = this.activity(type, object, rest);
    const response = await this.send(inbox, activity);
    demand(
      response.status === 202,
      `${inbox} answered ${type} with ${response.status}: ${await response.text()}`,
    );
    return activity;
  }

  /** Delivers the Create of a new `note(fields)`, and returns the note. */
  async post(inbox: string, fields: Json = {}): Promise<Json> {
    const note = this.note(fields);
    await this.deliver(inbox, "Create", note, { to: note.to, cc: note.cc });
    return note;
  }

  /** Resolves an account, follows it, and waits for `answer` (null: for nothing). */
  async follow(handleOrId: string, answer: "Accept" | "Reject" | null = "Accept") {
    const target = await this.resolve(handleOrId);
    const follow = await this.deliver(target.inbox, "Follow", target.id);
    const answers = (activity: Json) =>
      activity.type === answer && activity.actor === target.id && idOf(activity.object) === follow.id;
    return { target, follow, answer: answer && (await this.peer.waitFor(answers)) };
  }
}
