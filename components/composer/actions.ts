"use server";

import { redirect } from "next/navigation";
import { type FormAction, signedIn, text } from "@/components/action";
import { renderText } from "@/lib/accounts/render";
import { currentActor } from "@/lib/accounts/session";
import { limits } from "@/lib/config/site";
import { withEmojis } from "@/lib/content/text";
import { storable } from "@/lib/db/text";
import { resolverFor } from "@/lib/federation/resolve";
import { postPath } from "@/lib/posts/address";
import { editPost } from "@/lib/posts/edit";
import { publishPost } from "@/lib/posts/publish";
import { draftFrom } from "./fields";

export const publishAction: FormAction = signedIn(async (actor, form) => {
  const editId = text(form, "editId");
  const post = editId
    ? await editPost(actor, editId, draftFrom(form), resolverFor(actor))
    : await publishPost(actor, draftFrom(form), resolverFor(actor));
  return text(form, "next") === "post" ? redirect(postPath(post)) : "Published.";
});

/** Markdown is rendered here, so that no parser or highlighter is sent to the browser. */
export async function previewAction(source: string): Promise<string> {
  if (!(await currentActor())) return "<p>Sign in again to see a preview.</p>";
  const { html, emojis } = await renderText(storable(source.slice(0, limits.articleLength)), "");
  return withEmojis(html, emojis);
}
