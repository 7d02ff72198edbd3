import * as vocab from "@fedify/vocab";
import { LanguageString } from "@fedify/vocab-runtime";
import { actorUri, handleOf } from "@/lib/accounts/address";
import { findActor, findActors } from "@/lib/accounts/find";
import { escapeHtml } from "@/lib/content/text";
import { titleLine } from "@/lib/content/title-line";
import { timeOf } from "@/lib/db/columns";
import type { Actor } from "@/lib/db/schema/actors";
import { typeNamed } from "@/lib/post-types";
import { note } from "@/lib/post-types/note";
import type { Common, Wire } from "@/lib/post-types/type";
import { type AuthoredPost, findPost } from "@/lib/posts/find";
import { quotePolicyOf } from "@/lib/posts/policy";
import { publicTotals } from "@/lib/posts/responses";
import { isShareable } from "@/lib/posts/visibility";
import { actorUrl, postUrl } from "../ids";
import { absolute, attachment, cover, emojiTag, instant, portable } from "./parts";

const PUBLIC = vocab.PUBLIC_COLLECTION;

const wire: Wire = { ...vocab, instant };

type Addressing = { tos: URL[]; ccs: URL[]; audience?: URL };

/** `to` and `cc` as Mastodon reads them. Lemmy wants both, with the community in one. */
export async function addressing(post: AuthoredPost): Promise<Addressing> {
  const group = await findActor(post.groupId);
  const named = [
    ...new Set([...(await findActors(post.mentionIds)), ...(group ? [group] : [])].map(actorUri)),
  ].map(absolute);
  const followers = actorUrl(post.author, "followers");
  const lists = {
    public: { tos: [PUBLIC], ccs: [followers, ...named] },
    unlisted: { tos: [followers], ccs: [PUBLIC, ...named] },
    followers: { tos: [followers], ccs: named },
    direct: { tos: named, ccs: [] },
  };
  return { ...lists[post.visibility], audience: group && actorUrl(group) };
}

async function quoteValues(post: AuthoredPost) {
  const quoted = post.quoteState === "rejected" ? undefined : await findPost(post.quoteId);
  if (!quoted) return { fallback: "" };
  const quote = postUrl(quoted);
  const href = escapeHtml(quoted.url ?? quote.href);
  const stamp = quoted.uri ? post.quoteAuthorization : postUrl(quoted, "quotes", post.id).href;
  return {
    quote,
    quoteUrl: quote,
    quoteAuthorization: stamp ? new URL(stamp) : null,
    // For servers that show no quotes. The others hide this class.
    fallback: `<p class="quote-inline">RE: <a href="${href}">${href}</a></p>`,
  };
}

/** The summary goes in `preview`: GoToSocial and Misskey would show a `summary` as a warning. See FEDERATION.md. */
const longValues = (post: AuthoredPost): Common => ({
  name: post.title,
  preview: post.summary ? new vocab.Note({ content: `<p>${escapeHtml(post.summary)}</p>` }) : null,
  image: post.cover && cover(post.cover),
});

async function responseValues(post: AuthoredPost) {
  const [id, totals] = [postUrl(post, "replies"), await publicTotals(post)];
  // GoToSocial starts only from a first page that is embedded. An empty one stays true as replies come.
  const first = new vocab.CollectionPage({ partOf: id, next: new URL("?cursor=", id) });
  return {
    replies: new vocab.Collection({ id, first }),
    likes: new vocab.Collection({ totalItems: totals.likes }),
    shares: new vocab.Collection({ totalItems: totals.boosts }),
  };
}

/** A local post as other servers see it. */
export async function postObject(post: AuthoredPost): Promise<vocab.Object> {
  const parent = await findPost(post.replyToId);
  const { fallback, ...quote } = await quoteValues(post);
  const type = typeNamed(post.type) ?? note;
  const html = portable(post.html) + fallback;
  const inLanguage = (text: string) =>
    post.language ? [text, new LanguageString(text, post.language)] : [text];
  const mentions = await findActors(post.mentionIds);
  const mayQuote = {
    public: PUBLIC,
    followers: actorUrl(post.author, "followers"),
    nobody: actorUrl(post.author),
  };
  const values = {
    ...(await addressing(post)),
    ...quote,
    id: postUrl(post),
    url: postUrl(post),
    attribution: actorUrl(post.author),
    replyTarget: parent ? postUrl(parent) : post.replyToUri ? new URL(post.replyToUri) : null,
    summary: post.warning,
    sensitive: post.sensitive,
    contents: inLanguage(html),
    attachments: post.attachments.map(attachment),
    tags: [
      ...mentions.map((actor) => new vocab.Mention({ href: actorUrl(actor), name: handleOf(actor) })),
      ...post.tags.map(
        (tag) => new vocab.Hashtag({ href: absolute(`/tags/${encodeURIComponent(tag)}`), name: `#${tag}` }),
      ),
      ...post.emojis.map(emojiTag),
    ],
    published: instant(post.publishedAt),
    updated: instant(Number(post.revisedAt) > Number(post.editedAt) ? post.revisedAt : post.editedAt),
    ...(isShareable(post) && (await responseValues(post))),
    interactionPolicy: new vocab.InteractionPolicy({
      canQuote: new vocab.InteractionRule({
        automaticApproval: mayQuote[isShareable(post) ? quotePolicyOf(post) : "nobody"],
      }),
    }),
  };
  const object = type.write(post, { ...values, ...(type.isLong && longValues(post)) }, wire);
  return post.title && !object.name
    ? object.clone({ contents: inLanguage(titleLine(post.title) + html) })
    : object;
}

export async function createOf(post: AuthoredPost): Promise<vocab.Create> {
  const object = await postObject(post);
  const { toIds: tos, ccIds: ccs, audienceId: audience, published } = object;
  return new vocab.Create({
    id: postUrl(post, "activity"),
    actor: actorUrl(post.author),
    object,
    tos,
    ccs,
    audience,
    published,
  });
}

/** A boost is as public as the post that it boosts. */
export function announceOf(booster: Actor, boostId: string, post: AuthoredPost): vocab.Announce {
  const [followers, author] = [actorUrl(booster, "followers"), actorUrl(post.author)];
  const [to, cc] = post.visibility === "public" ? [PUBLIC, followers] : [followers, PUBLIC];
  const published = instant(timeOf(boostId));
  return new vocab.Announce({
    id: actorUrl(booster, boostId),
    actor: actorUrl(booster),
    object: postUrl(post),
    to,
    ccs: [cc, author],
    published,
  });
}

/** The activity that put a post or a boost in its author's outbox. */
export async function activityOf(post: AuthoredPost): Promise<vocab.Activity> {
  const boosted = await findPost(post.boostOfId);
  return boosted ? announceOf(post.author, post.id, boosted) : createOf(post);
}

/** The stamp by which a local author consents to a quote. */
export const stampOf = (quoted: AuthoredPost, quote: AuthoredPost): vocab.QuoteAuthorization =>
  new vocab.QuoteAuthorization({
    id: postUrl(quoted, "quotes", quote.id),
    attribution: actorUrl(quoted.author),
    interactingObject: postUrl(quote),
    interactionTarget: postUrl(quoted),
  });
