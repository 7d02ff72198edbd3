import type { Federation } from "@fedify/fedify";
import { siteTotals } from "@/lib/accounts/find";
import { site } from "@/lib/config/site";
import type { Viewer } from "@/lib/posts/visibility";
import { getSite } from "@/lib/site/settings";

export function serveNodeInfo(federation: Federation<Viewer>): void {
  federation.setNodeInfoDispatcher("/nodeinfo/2.1", async () => {
    const { users, posts } = await siteTotals();
    const { name, description } = await getSite();
    return {
      software: { name: site.software, version: site.version },
      protocols: ["activitypub"],
      openRegistrations: false,
      usage: { users: { total: users }, localPosts: posts, localComments: 0 },
      metadata: { nodeName: name, nodeDescription: description },
    };
  });
}
