import { unescape as decode } from "node:querystring";
import { notFound } from "next/navigation";
import { cache } from "react";
import { isActive, parseHandle } from "@/lib/accounts/address";
import { findByHandle } from "@/lib/accounts/find";
import type { Actor } from "@/lib/db/schema/actors";
import { getPost, type PostView } from "@/lib/posts/view";
import type { Viewer } from "@/lib/posts/visibility";

// Cached, since a layout, its page and their metadata each ask. Nothing is fetched from other servers here.

/** The account that a path segment such as `%40alice` or `!books@host` names, or a 404. */
export const loadActor = cache(async (segment: string): Promise<Actor> => {
  const typed = decode(segment);
  const handle = /^[@!]/.test(typed) ? parseHandle(typed) : undefined;
  const actor = handle && (await findByHandle(handle));
  return actor && isActive(actor) ? actor : notFound();
});

/** That account's post, if the viewer may see it, or a 404. */
export const loadPost = cache(async (viewer: Viewer, segment: string, id: string): Promise<PostView> => {
  const [{ username, host }, post] = await Promise.all([loadActor(segment), getPost(viewer, id)]);
  // By name, which a person and a community may share.
  return post?.author.username === username && post.author.host === host && !post.boostOf ? post : notFound();
});
