import { enqueue, transaction } from "@/lib/queue";
import { lockPost, updatePost } from "./store";

/** Records the quoted author's answer: a stamp of consent, or none. A refusal is final. */
export async function settleQuote(postId: string, stamp: string | undefined): Promise<void> {
  await transaction(async (tx) => {
    const post = await lockPost(tx, postId);
    const quoteState = stamp ? "accepted" : "rejected";
    if (!post || post.quoteState === "rejected" || post.quoteState === quoteState) return;
    await updatePost(tx, postId, { quoteState, quoteAuthorization: stamp ?? null });
    if (!post.uri) await enqueue(tx, "federate", { kind: "post-edited", postId });
  });
}
