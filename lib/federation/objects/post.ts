import * as vocab from "@fedify/vocab";
import { LanguageString } from "@fedify/vocab-runtime";
import { handleOf } from "@/lib/accounts/address";
import { findActor, findActors } from "@/lib/accounts/find";
import { origin } from "@/lib/config/env";
import { absoluteLinks, escapeHtml } from "@/lib/content/text";
import { timeOf } from "@/lib/db/columns";
import type { Actor } from "@/lib/db/schema/actors";
import type { Poll } from "@/lib/db/schema/posts";
import { type AuthoredPost, findPost } from "@/lib/posts/find";
import { isShareable } from "@/lib/posts/visibility";
import { actorUrl, postUrl } from "../ids";
import { absolute, emojiTag, fileValues, instant } from "./parts";

const PUBLIC = vocab.PUBLIC_COLLECTION;

type Addressing = { tos: URL[]; ccs: URL[]; audience?: URL };

/** `to` and `cc` as Mastodon reads them. Lemmy wants both, with the community in one. */
export async function addressing(post: AuthoredPost): Promise<Addressing> {
  const group = await findActor(post.groupId);
  const named = [...(await findActors(post.mentionIds)), ...(group ? [group] : [])].map((actor) =>
    actorUrl(actor),
  );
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

function pollValues({ options, multiple, voters, endsAt, closed }: Poll) {
  const notes = options.map(
    ({ title, votes }) =>
      new vocab.Note({ name: title, replies: new vocab.Collection({ totalItems: votes }) }),
  );
  return {
    [multiple ? "inclusiveOptions" : "exclusiveOptions"]: notes,
    voters,
    endTime: instant(endsAt),
    closed: closed ? instant(endsAt) : null,
  };
}

/** A local post as other servers see it. */
export async function postObject(post: AuthoredPost): Promise<vocab.Object> {
  const parent = await findPost(post.replyToId);
  const { fallback, ...quote } = await quoteValues(post);
  const html = absoluteLinks(post.html, origin()) + fallback;
  const mentions = await findActors(post.mentionIds);
  const values = {
    ...(await addressing(post)),
    ...quote,
    id: postUrl(post),
    url: postUrl(post),
    attribution: actorUrl(post.author),
    replyTarget: parent ? postUrl(parent) : post.replyToUri ? new URL(post.replyToUri) : null,
    summary: post.warning,
    sensitive: post.sensitive,
    contents: post.language ? [html, new LanguageString(html, post.language)] : [html],
    attachments: post.attachments.map((attachment) => new vocab.Document(fileValues(attachment))),
    tags: [
      ...mentions.map((actor) => new vocab.Mention({ href: actorUrl(actor), name: handleOf(actor) })),
      ...post.tags.map(
        (tag) => new vocab.Hashtag({ href: absolute(`/tags/${encodeURIComponent(tag)}`), name: `#${tag}` }),
      ),
      ...post.emojis.map(emojiTag),
    ],
    published: instant(post.publishedAt),
    updated: instant(post.editedAt),
    interactionPolicy: new vocab.InteractionPolicy({
      canQuote: new vocab.InteractionRule({
        automaticApproval: isShareable(post) ? PUBLIC : actorUrl(post.author),
      }),
    }),
  };
  if (post.poll) return new vocab.Question({ ...values, ...pollValues(post.poll) });
  if (post.type !== "Article") return new vocab.Note(values);
  // Mastodon shows an Article's summary, as HTML, and no warning. So a warning takes the summary's place.
  const summary = escapeHtml(post.warning ?? post.summary ?? "");
  const image = post.cover && new vocab.Image(fileValues(post.cover));
  return new vocab.Article({ ...values, name: post.title, summary, image });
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
