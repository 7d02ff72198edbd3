import type { Federation } from "@fedify/fedify";
import { siteTotals } from "@/lib/accounts/find";
import { site } from "@/lib/config/site";
import type { Viewer } from "@/lib/posts/visibility";

export function serveNodeInfo(federation: Federation<Viewer>): void {
  federation.setNodeInfoDispatcher("/nodeinfo/2.1", async () => {
    const { users, posts } = await siteTotals();
    return {
      software: { name: site.software, version: site.version },
      protocols: ["activitypub"],
      openRegistrations: false,
      usage: { users: { total: users }, localPosts: posts, localComments: 0 },
      metadata: { nodeName: site.name, nodeDescription: site.description },
    };
  });
}
