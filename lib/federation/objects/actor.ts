import type { Context } from "@fedify/fedify";
import { type Actor as ActorObject, Endpoints, getActorClassByTypeName, PropertyValue } from "@fedify/vocab";
import { findActor } from "@/lib/accounts/find";
import { origin } from "@/lib/config/env";
import { absoluteLinks } from "@/lib/content/text";
import type { Actor } from "@/lib/db/schema/actors";
import type { Viewer } from "@/lib/posts/visibility";
import { actorUrl } from "../ids";
import { absolute, emojiTag, image, instant } from "./parts";

/** A local account as other servers see it. */
export async function actorObject(context: Context<Viewer>, actor: Actor): Promise<ActorObject> {
  const keys = await context.getActorKeyPairs(actor.username);
  // Fedify logs a fault in the key dispatcher and goes on. An actor without its key must never be served.
  if (!keys[0]) throw new Error(`Cannot load the keys of ${actor.username}.`);
  const movedTo = await findActor(actor.movedToId);
  const listed = actor.type !== "Application";
  return new (getActorClassByTypeName(actor.type))({
    id: actorUrl(actor),
    url: actorUrl(actor),
    preferredUsername: actor.username,
    name: actor.name || actor.username,
    summary: absoluteLinks(actor.bioHtml, origin()),
    icon: image(actor.avatarUrl),
    image: image(actor.bannerUrl),
    attachments: actor.fields.map(({ name, html }) => new PropertyValue({ name, value: html })),
    tags: actor.emojis.map(emojiTag),
    published: instant(actor.createdAt),
    manuallyApprovesFollowers: actor.approvesFollowers,
    discoverable: listed,
    indexable: listed,
    aliases: actor.aliases.map(absolute),
    successor: movedTo && actorUrl(movedTo),
    inbox: actorUrl(actor, "inbox"),
    outbox: actorUrl(actor, "outbox"),
    followers: actorUrl(actor, "followers"),
    following: actorUrl(actor, "following"),
    featured: actorUrl(actor, "featured"),
    endpoints: new Endpoints({ sharedInbox: absolute("/inbox") }),
    publicKey: keys[0].cryptographicKey,
    assertionMethods: keys.map(({ multikey }) => multikey),
  });
}
