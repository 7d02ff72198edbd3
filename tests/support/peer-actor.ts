import { generateKeyPairSync, type KeyPairKeyObjectResult, randomUUID } from "node:crypto";
import type { Peer } from "./peer";
import { ACTIVITY_STREAMS, idOf, type Json, PUBLIC } from "./peer-client";
import { demand, type Key, type Standard, signHeaders } from "./peer-signatures";

export const CONTEXT = [
  ACTIVITY_STREAMS,
  "https://w3id.org/security/v1",
  {
    toot: "http://joinmastodon.org/ns#",
    schema: "http://schema.org#",
    Hashtag: "as:Hashtag",
    Emoji: "toot:Emoji",
    PropertyValue: "schema:PropertyValue",
    value: "schema:value",
    sensitive: "as:sensitive",
    manuallyApprovesFollowers: "as:manuallyApprovesFollowers",
    votersCount: "toot:votersCount",
    featured: { "@id": "toot:featured", "@type": "@id" },
    alsoKnownAs: { "@id": "as:alsoKnownAs", "@type": "@id" },
    movedTo: { "@id": "as:movedTo", "@type": "@id" },
  },
];

export type SendOptions = {
  signature?: Standard | "none";
  /** Sign with another key, or at another time. */
  key?: Key;
  date?: Date;
  /** Added after signing, so they can also spoil a signed header. */
  headers?: Record<string, string>;
};

export const newKeyPair = () => generateKeyPairSync("rsa", { modulusLength: 2048 });

/** An account on the test peer. */
export class PeerActor {
  readonly id: string;
  readonly handle: string;
  readonly inbox: string;
  readonly followers: string;
  #pair?: KeyPairKeyObjectResult;

  /** Change `overrides` to edit the profile. */
  constructor(
    readonly peer: Peer,
    readonly name: string,
    public overrides: Json = {},
  ) {
    this.id = overrides.id ?? `${peer.origin}/users/${name}`;
    this.handle = `${name}@${peer.host}`;
    this.inbox = overrides.inbox ?? `${this.id}/inbox`;
    this.followers = overrides.followers ?? `${this.id}/followers`;
  }

  get #keys() {
    this.#pair ??= this.peer.sharedKeyPair ?? newKeyPair();
    return this.#pair;
  }

  get key(): Key {
    return { id: this.overrides.publicKey?.id ?? `${this.id}#main-key`, privateKey: this.#keys.privateKey };
  }

  /** A new key under the same id, announced to nobody. */
  rotateKey() {
    this.#pair = newKeyPair();
  }

  /** The actor document. */
  get json(): Json {
    const publicKeyPem = this.#keys.publicKey.export({ type: "spki", format: "pem" });
    return {
      "@context": CONTEXT,
      id: this.id,
      type: "Person",
      preferredUsername: this.name,
      name: this.name,
      inbox: this.inbox,
      followers: this.followers,
      endpoints: { sharedInbox: this.peer.inbox },
      ...this.overrides,
      publicKey: { id: this.key.id, owner: this.id, ...this.overrides.publicKey, publicKeyPem },
    };
  }

  /** Finds an actor by handle or id, and throws unless Mastodon would take it. */
  resolve(handleOrId: string): Promise<Json> {
    return this.peer.client.resolve(handleOrId, this.key);
  }

  /** A signed GET of a document. Throws unless its status, type, context and id are right. */
  fetch(url: string): Promise<Json> {
    return this.peer.client.document(url, this.key);
  }

  /** The same GET, unchecked: for refusals. */
  get(url: string): Promise<Response> {
    return this.peer.client.get(url, this.key);
  }

  /** An activity by this actor, with a new id. */
  activity(type: string, object: Json, rest: Json = {}): Json {
    const id = `${this.peer.origin}/activities/${randomUUID()}`;
    return { "@context": CONTEXT, id, type, actor: this.id, object, ...rest };
  }

  /** A public Note, or what `fields` make of it, served at its id. `mention` takes actors or their ids. */
  note({ mention = [], ...fields }: Json = {}): Json {
    const mentioned = [mention].flat().map(idOf);
    const note = {
      id: `${this.peer.origin}/notes/${randomUUID()}`,
      type: "Note",
      attributedTo: this.id,
      content: "<p>A sample note.</p>",
      published: new Date().toISOString(),
      to: [PUBLIC],
      cc: [...(fields.to ? [] : [this.followers]), ...mentioned],
      tag: mentioned.map((href) => ({ type: "Mention", href })),
      ...fields,
    };
    if (note.id?.startsWith(this.peer.origin)) this.peer.serve(note.id, { "@context": CONTEXT, ...note });
    return note;
  }

  /** POSTs an activity, whose context, id and actor may be left out. A string is sent as it is. */
  send(inbox: string, activity: Json, options: SendOptions = {}): Promise<Response> {
    const { signature = "cavage", key = this.key, date } = options;
    const body =
      typeof activity === "string"
        ? activity
        : JSON.stringify(this.activity(activity.type, undefined, activity));
    const message = {
      method: "POST",
      url: inbox,
      headers: { "content-type": "application/activity+json" },
      body,
    };
    const headers = signature === "none" ? message.headers : signHeaders(message, key, signature, date);
    return this.peer.client.request({ ...message, headers: { ...headers, ...options.headers } });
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
