import { z } from "zod";
import { type Resolver, renderText } from "@/lib/accounts/render";
import { Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { normalizeTag } from "@/lib/content/hashtags";
import { excerpt } from "@/lib/content/text";
import { type Actor, QUOTE_POLICIES } from "@/lib/db/schema/actors";
import { type Details, type Poll, type Post, VISIBILITIES } from "@/lib/db/schema/posts";
import { typedText } from "@/lib/db/text";
import { ownAttachments } from "@/lib/media/uploads";
import { postTypes } from "@/lib/post-types";
import { note } from "@/lib/post-types/note";
import type { TypeDefinition } from "@/lib/post-types/type";

/** A language tag in its usual spelling, or undefined if it is none. */
export function canonicalLanguage(tag: string): string | undefined {
  try {
    return Intl.getCanonicalLocales(tag.replaceAll("_", "-")).find((found) => found !== "und");
  } catch {
    return undefined;
  }
}

const upload = z.object({ id: z.string(), alt: typedText(limits.altLength).optional() });
const { min, max } = limits.pollSeconds;
const pollSchema = z.object({
  options: z
    .array(typedText(limits.pollOptionLength))
    .transform((options) => options.filter(Boolean))
    .refine(
      ({ length }) => length >= 2 && length <= limits.pollOptions,
      `a poll has 2 to ${limits.pollOptions} options`,
    )
    .refine((options) => new Set(options).size === options.length, "must all differ"),
  multiple: z.boolean().default(false),
  seconds: z
    .number()
    .min(min, `a poll lasts at least ${min} seconds`)
    .max(max, `a poll lasts at most ${max / 86_400} days`),
});

/** The fields that the post types name. Others are dropped. */
export const detailsSchema: z.ZodType<Details, Details> = z.object(
  Object.fromEntries(
    postTypes.flatMap(({ details = {} }) =>
      Object.entries(details).map(([name, field]) => [name, field.optional()]),
    ),
  ),
);

export const draftSchema = z.object({
  source: typedText(limits.articleLength).default(""),
  title: typedText(limits.titleLength).optional(),
  summary: typedText(limits.summaryLength).optional(),
  warning: typedText(limits.titleLength).optional(),
  sensitive: z.boolean().default(false),
  language: z
    .string()
    .max(35)
    .refine((tag) => !tag || canonicalLanguage(tag), 'is not a language code such as "en"')
    .optional(),
  visibility: z.enum(VISIBILITIES).default("public"),
  tags: z.array(z.string().refine(normalizeTag, "is not a hashtag")).default([]),
  attachments: z
    .array(upload)
    .max(limits.attachments, `a post has at most ${limits.attachments}`)
    .default([]),
  cover: upload.optional(),
  poll: pollSchema.optional(),
  details: detailsSchema.default({}),
  replyToId: z.string().optional(),
  quoteId: z.string().optional(),
  /** Who may quote it. The default is the account's setting. */
  quotePolicy: z.enum(QUOTE_POLICIES).optional(),
  /** A second draft with the same key returns the first one's post. */
  idempotencyKey: typedText(200).optional(),
});

/** `source` is Markdown. A `title` makes an Article and a `poll` a Question; see `fits` in `lib/post-types`. */
export type Draft = z.input<typeof draftSchema>;
type ParsedDraft = z.output<typeof draftSchema>;

const SUMMARY_LENGTH = 280;

/** The summary that an Article gets when its author writes none. */
export const derivedSummary = (html: string): string => excerpt(html, SUMMARY_LENGTH);

function typeOf(draft: ParsedDraft): TypeDefinition {
  const { title, poll, source, attachments } = draft;
  const type = postTypes.findLast((candidate) => candidate.fits(draft)) ?? note;
  if (title && poll) throw new Refusal("A post can have a title or a poll, not both.");
  if (type.isLong && !title) throw new Refusal(`The ${type.name.toLowerCase()} has no title.`);
  if (poll && !type.composer.hasPoll) throw new Refusal(`The ${type.name.toLowerCase()} cannot have a poll.`);
  if (!source && (title || poll || attachments.length === 0)) throw new Refusal("The post has no text.");
  if (!type.isLong && [...source].length > limits.noteLength) {
    throw new Refusal(
      `A note may have ${limits.noteLength} characters. Give it a title to make it an article.`,
    );
  }
  return type;
}

const openPoll = ({ options, multiple, seconds }: z.output<typeof pollSchema>): Poll => ({
  multiple,
  options: options.map((title) => ({ title, votes: 0 })),
  voters: 0,
  endsAt: new Date(Date.now() + seconds * 1000).toISOString(),
  closed: false,
});

/** Turns a draft into the columns that hold a post's content, the community that it names, and the link that gets a card. */
export async function renderDraft(author: Actor, draft: ParsedDraft, resolve?: Resolver) {
  const { name: type, isLong } = typeOf(draft);
  const plain = [draft.title, draft.warning, ...(draft.poll?.options ?? [])].join(" ");
  const { html, emojis, links, ...found } = await renderText(draft.source, plain, resolve);
  // A bot may be repeating what it was told, and has nobody to mend the text.
  if (draft.visibility === "direct" && author.type !== "Service" && found.unknownHandles.length > 0) {
    throw new Refusal(
      `Cannot find ${found.unknownHandles.join(", ")}, so this was not sent. Check the handle, or type \\@ if it is no mention.`,
    );
  }
  const tags = [...new Set([...found.tags, ...draft.tags].flatMap((tag) => normalizeTag(tag) ?? []))];
  if (tags.length > limits.tagsPerPost) throw new Refusal(`A post may have ${limits.tagsPerPost} hashtags.`);
  const [cover = null] = await ownAttachments(author.id, isLong && draft.cover ? [draft.cover] : []);
  if (cover && cover.kind !== "image") throw new Refusal("A cover must be an image.");
  const content = {
    type,
    source: draft.source,
    html,
    title: draft.title || null,
    summary: isLong ? draft.summary || derivedSummary(html) : null,
    warning: draft.warning || null,
    sensitive: draft.sensitive || Boolean(draft.warning),
    language: canonicalLanguage(draft.language ?? "") ?? null,
    mentionIds: [...found.mentionIds, ...found.groupIds],
    tags,
    emojis,
    attachments: await ownAttachments(author.id, draft.attachments),
    cover,
    poll: draft.poll ? openPoll(draft.poll) : null,
    details: draft.details,
  } satisfies Partial<Post>;
  return {
    content,
    groupId: found.groupIds[0],
    link: type === "Note" && draft.attachments.length === 0 ? links[0] : undefined,
  };
}
