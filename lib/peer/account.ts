import { generateKeyPairSync, type KeyPairKeyObjectResult as KeyPair, randomUUID } from "node:crypto";
import type { Client } from "./client";
import { ACTIVITY_STREAMS, type Doc, docOf, idOf, listOf, PUBLIC, textOf } from "./json";
import { type Key, type Standard, signHeaders } from "./signatures";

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

/** The server that an account is on. Without `sharedKeyPair`, each account makes its own. */
type Home = { origin: string; host: string; inbox: string; client: Client; sharedKeyPair?: KeyPair };

export const newKeyPair = (): KeyPair => generateKeyPairSync("rsa", { modulusLength: 2048 });

/** An account on a peer. */
export class Account {
  readonly id: string;
  readonly handle: string;
  readonly inbox: string;
  readonly followers: string;
  #pair?: KeyPair;

  /** Change `overrides` to edit the profile. */
  constructor(
    readonly peer: Home,
    readonly name: string,
    public overrides: Doc = {},
  ) {
    this.id = textOf(overrides.id) ?? `${peer.origin}/users/${name}`;
    this.handle = `${name}@${peer.host}`;
    this.inbox = textOf(overrides.inbox) ?? `${this.id}/inbox`;
    this.followers = textOf(overrides.followers) ?? `${this.id}/followers`;
  }

  get #keys(): KeyPair {
    this.#pair ??= this.peer.sharedKeyPair ?? newKeyPair();
    return this.#pair;
  }

  get key(): Key {
    return {
      id: textOf(docOf(this.overrides.publicKey).id) ?? `${this.id}#main-key`,
      privateKey: this.#keys.privateKey,
    };
  }

  /** A new key under the same id, announced to nobody. */
  rotateKey(): void {
    this.#pair = newKeyPair();
  }

  /** The actor document. */
  get json(): Doc {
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
      publicKey: { id: this.key.id, owner: this.id, ...docOf(this.overrides.publicKey), publicKeyPem },
    };
  }

  /** Finds an actor by handle or id, and throws unless Mastodon would take it. */
  resolve(handleOrId: string): Promise<Doc> {
    return this.peer.client.resolve(handleOrId, this.key);
  }

  /** A signed GET of a document. Throws unless its status, type, context and id are right. */
  fetch(url: string): Promise<Doc> {
    return this.peer.client.document(url, this.key);
  }

  /** The answer to WebFinger. */
  get fingered(): Response {
    const links = [
      { rel: "self", type: "application/activity+json", href: this.id },
      { rel: "http://ostatus.org/schema/1.0/subscribe", template: `${this.peer.origin}/interact?uri={uri}` },
    ];
    const headers = { "content-type": "application/jrd+json" };
    return Response.json({ subject: `acct:${this.handle}`, links }, { headers });
  }

  /** An activity by this actor, with a new id. */
  activity(type: unknown, object: unknown, rest: Doc = {}): Doc {
    const id = `${this.peer.origin}/activities/${randomUUID()}`;
    return { "@context": CONTEXT, id, type, actor: this.id, object, ...rest };
  }

  /** A public Note, or what `fields` make of it. `mention` takes actors or their ids. */
  note({ mention = [], ...fields }: Doc = {}): Doc {
    const mentioned = listOf(mention).map(idOf);
    return {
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
  }

  /** POSTs an activity, whose context, id and actor may be left out. A string is sent as it is. */
  send(inbox: string, activity: Doc | string, options: SendOptions = {}): Promise<Response> {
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
}
