import { isLocal } from "@/lib/accounts/address";
import { findByUri } from "@/lib/accounts/find";
import { Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { report } from "@/lib/moderation/reports";
import { findPostByUri } from "@/lib/posts/find";
import { ids, text } from "../json";
import type { Incoming } from "./activity";

const MAX_OBJECTS = 50;

/** Mastodon lists the account and its posts. Lemmy names only a post, and puts its comment in `summary`. */
export async function onFlag({ activity, id, actor }: Incoming): Promise<void> {
  const uris = ids(activity.object).slice(0, MAX_OBJECTS);
  const posts = (await Promise.all(uris.map(findPostByUri))).flatMap((post) => post ?? []);
  const named = [...(await Promise.all(uris.map(findByUri))), ...posts.map(({ author }) => author)];
  const target = named.find((account) => account && isLocal(account));
  if (!target) throw new Refusal("The report is not about an account here.", 404);
  const comment = (text([activity.content, activity.summary]) ?? "").slice(0, limits.noteLength);
  await report(actor, target, { comment, postIds: posts.map((post) => post.id), uri: id });
}
