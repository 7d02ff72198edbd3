import type { ReactNode } from "react";
import { deliveryProgress } from "@/lib/debug/queue";
import { DASHBOARD, isDashboardOn } from "@/lib/debug/settings";

/** Show it to the post's author only. */
export async function DeliveryStatus({ post }: { post: { id: string } }): Promise<ReactNode> {
  const progress = await deliveryProgress(post.id);
  if (!progress) return null;
  const { delivered, inboxes, traceId } = progress;
  const words = `delivered to ${delivered} of ${inboxes} ${inboxes === 1 ? "server" : "servers"}`;
  return (
    <p className="text-sm text-muted first-letter:uppercase">
      {traceId && isDashboardOn() ? (
        <a href={`${DASHBOARD}/traces/${traceId}`} className="link">
          {words}
        </a>
      ) : (
        words
      )}
    </p>
  );
}
