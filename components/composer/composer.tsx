import type { ReactNode } from "react";
import { mentionOf } from "@/components/account/identity";
import { site } from "@/lib/config/site";
import type { Actor } from "@/lib/db/schema/actors";
import { postTypes } from "@/lib/post-types";
import type { PostView } from "@/lib/posts/view";
import { fieldsOf } from "./fields";
import { ComposerForm } from "./form";
import type { Fields } from "./use-draft";

type Props = {
  viewer: Actor;
  type?: string;
  replyTo?: PostView;
  quote?: PostView;
  edit?: PostView;
  /** Starts a private mention. */
  to?: Actor;
  /** Goes to the post once it is published. */
  open?: boolean;
};

const mentionsOf = (actors: Actor[], viewer: Actor): string =>
  [...new Set(actors.filter(({ id }) => id !== viewer.id).map((actor) => `${mentionOf(actor)} `))].join("");

/** The one composer, for new posts, replies, quotes and edits. Each keeps a draft of its own. */
export function Composer({ viewer, type, replyTo, quote, edit, to, open }: Props): ReactNode {
  if (replyTo && !replyTo.may.reply)
    return <p className="text-sm text-muted">Its author has limited who can reply to this post.</p>;
  if (quote && !quote.may.quote) return <p className="text-muted">This post is not open to your quotes.</p>;
  const initial: Fields = {
    key: crypto.randomUUID(),
    type: type ?? "Note",
    language: site.language,
    visibility: "public",
    quotePolicy: viewer.quotePolicy,
    seconds: "86400",
    ...(to && { source: mentionsOf([to], viewer), visibility: "direct" }),
    ...(replyTo && {
      source: mentionsOf([replyTo.author, ...replyTo.mentions], viewer),
      visibility: replyTo.visibility,
      warning: replyTo.warning ?? "",
    }),
    ...(edit && fieldsOf(edit)),
  };
  const purpose = edit ? "edit" : replyTo ? "reply" : quote ? "quote" : "post";
  const storageKey = ["draft", viewer.id, purpose, (edit ?? replyTo ?? quote ?? to)?.id ?? type].join(":");
  const values = { editId: edit?.id, replyToId: replyTo?.id, quoteId: quote?.id, next: open ? "post" : "" };
  return (
    <ComposerForm
      key={storageKey}
      purpose={purpose}
      storageKey={storageKey}
      initial={initial}
      tabs={postTypes.map(({ name, isLong, composer }) => ({ name, isLong, ...composer }))}
      values={values}
    />
  );
}
