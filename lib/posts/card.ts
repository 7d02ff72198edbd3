import { fetchCard } from "@/lib/content/card";
import { escapeHtml } from "@/lib/content/text";
import { db } from "@/lib/db";
import type { Jobs } from "@/lib/queue/jobs";
import { lockPost, updatePost } from "./store";

export async function attachCard({ postId, url }: Jobs["link-card"]): Promise<void> {
  // A card is a nicety: a page that is down is not worth retrying.
  const card = await fetchCard(url).catch(() => undefined);
  if (!card) return;
  await db.transaction(async (tx) => {
    const post = await lockPost(tx, postId);
    // An edit may have taken the link out meanwhile.
    if (post?.card?.url === url || post?.html.includes(escapeHtml(url))) {
      await updatePost(tx, postId, { card: { ...card, url } });
    }
  });
}
