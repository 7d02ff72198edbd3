import type { InboxListenerSetters } from "@fedify/fedify";
import type { Viewer } from "@/lib/posts/visibility";

/**
 * Your own inbox listeners, as in Fedify's manual: `inbox.on(Dislike, async (ctx, dislike) => { … })`.
 * Each runs in the queue, after Waypost's own handler if there is one. `ctx.data` is the account that signed the
 * activity. See docs/recipes.md.
 */
export function addListeners(inbox: InboxListenerSetters<Viewer>): InboxListenerSetters<Viewer> {
  return inbox;
}
