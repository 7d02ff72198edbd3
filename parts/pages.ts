// What the parts add to the core's pages. One line each: see docs/init.md.
import type { ComponentType } from "react";
import type { PostView } from "@/lib/posts/view";

export { dashboard } from "@/app/%5F%5Fdebug__/part";
export { transfer } from "@/components/transfer/part";

export type PagesPart = {
  /** Tabs of the settings, as label and path. */
  settingsTabs?: Record<string, string>;
  /** Shown under a post on its page, to its author alone. */
  UnderOwnPost?: ComponentType<{ post: PostView }>;
  /** A sentence for the owner's page of blocked domains. */
  DomainsHint?: ComponentType;
};
