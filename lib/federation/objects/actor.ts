import type { Context } from "@fedify/fedify";
import {
  type Actor as ActorObject,
  Endpoints,
  FeatureAuthorization,
  getActorClassByTypeName,
  InteractionPolicy,
  InteractionRule,
  PropertyValue,
  PUBLIC_COLLECTION,
} from "@fedify/vocab";
import { findActor } from "@/lib/accounts/find";
import { escapeHtml } from "@/lib/content/text";
import type { Actor, ProfileField } from "@/lib/db/schema/actors";
import type { features } from "@/lib/db/schema/federation";
import type { Viewer } from "@/lib/posts/visibility";
import { actorUrl } from "../ids";
import { absolute, emojiTag, image, instant, portable } from "./parts";

/** Mastodon verifies a link only if its text is its whole address. */
function fieldObject({ name, value, html }: ProfileField): PropertyValue {
  const href = /^https?:\/\/\S+$/i.test(value) && URL.parse(value)?.href;
  const link = href && `<a href="${escapeHtml(href)}" rel="me nofollow noopener">${escapeHtml(href)}</a>`;
  return new PropertyValue({ name, value: link || html });
}

/** The stamp by which an account agrees to be in a Collection. */
export const featureStamp = (actor: Actor, row: typeof features.$inferSelect): FeatureAuthorization =>
  new FeatureAuthorization({
    id: actorUrl(actor, "features", row.id),
    interactingObject: new URL(row.collectionUri),
    interactionTarget: actorUrl(actor),
  });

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
    summary: portable(actor.bioHtml),
    icon: image(actor.avatarUrl),
    image: image(actor.bannerUrl),
    attachments: actor.fields.map(fieldObject),
    tags: actor.emojis.map(emojiTag),
    published: instant(actor.createdAt),
    manuallyApprovesFollowers: actor.approvesFollowers,
    discoverable: listed && actor.discoverable,
    indexable: listed && actor.indexable,
    interactionPolicy: new InteractionPolicy({
      canFeature: new InteractionRule({
        automaticApproval: actor.featurable ? PUBLIC_COLLECTION : actorUrl(actor),
      }),
    }),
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
