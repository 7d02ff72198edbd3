import { createHash } from "node:crypto";
import { text } from "@/components/action";
import { limits } from "@/lib/config/site";
import type { QuotePolicy } from "@/lib/db/schema/actors";
import type { Visibility } from "@/lib/db/schema/posts";
import { typeNamed } from "@/lib/post-types";
import type { Draft } from "@/lib/posts/draft";
import { draftOf } from "@/lib/posts/edit";
import type { PostView } from "@/lib/posts/view";
import type { Fields } from "./use-draft";

/** An input named "details.place" is the draft's `details.place`. */
const DETAIL = "details.";

/** What is not JSON is passed on as it is, for the draft's schema to refuse. */
function json(value: string) {
  try {
    return JSON.parse(value || "[]");
  } catch {
    return value;
  }
}

/** The composer's form as a draft. */
export function draftFrom(form: FormData): Draft {
  const field = (name: string) => text(form, name) || undefined;
  const options = Array.from({ length: limits.pollOptions }, (_, index) => text(form, `option${index}`));
  const details = [...form.keys()].filter((name) => name.startsWith(DETAIL));
  const draft: Draft = {
    source: field("source"),
    title: field("title"),
    summary: field("summary"),
    tags: text(form, "tags").match(/[^\s,#]+/g) ?? [],
    cover: json(text(form, "cover"))?.[0],
    attachments: json(text(form, "attachments")),
    warning: field("warning"),
    sensitive: form.has("sensitive"),
    language: field("language"),
    visibility: field("visibility") as Visibility | undefined,
    quotePolicy: field("quotePolicy") as QuotePolicy | undefined,
    replyToId: field("replyToId"),
    quoteId: field("quoteId"),
    details: Object.fromEntries(details.map((name) => [name.slice(DETAIL.length), field(name)])),
  };
  if (typeNamed(text(form, "type"))?.composer.hasPoll) {
    draft.poll = { options, multiple: form.has("multiple"), seconds: Number(field("seconds")) };
  }
  // The same words from the same composer post once. Words changed after a lost answer are a new post.
  const idempotencyKey = createHash("sha256")
    .update(JSON.stringify([field("key"), draft]))
    .digest("hex");
  return { ...draft, idempotencyKey };
}

/** A post as the composer's fields, to edit it. */
export function fieldsOf(post: PostView): Fields {
  const { source, title, summary, tags, warning, language, poll, quotePolicy } = draftOf(post);
  return {
    ...Object.fromEntries(Object.entries(post.details).map(([name, value]) => [DETAIL + name, value])),
    source,
    title,
    summary,
    warning,
    language,
    quotePolicy,
    type: post.type,
    visibility: post.visibility,
    tags: tags?.join(" "),
    cover: JSON.stringify(post.cover ? [post.cover] : []),
    attachments: JSON.stringify(post.attachments),
    sensitive: post.sensitive && !warning ? "on" : "",
    multiple: poll?.multiple ? "on" : "",
    ...Object.fromEntries(poll?.options.map((option, index) => [`option${index}`, option]) ?? []),
  };
}
