import { findOwner, siteTotals } from "@/lib/accounts/find";
import { handleHost } from "@/lib/config/env";
import { limits, site } from "@/lib/config/site";
import { MEDIA_TYPES } from "@/lib/media/formats";
import { type Entity, toAccount } from "./entities";
import type { Routes } from "./route";

const common = {
  title: site.name,
  description: site.description,
  // Clients choose their features by the Mastodon version in front.
  version: `4.0.0 (compatible; ${site.software} ${site.version})`,
  languages: [site.language],
  rules: [],
  configuration: {
    statuses: { max_characters: limits.noteLength, max_media_attachments: limits.attachments },
    media_attachments: {
      supported_mime_types: [...new Set(Object.values(MEDIA_TYPES))],
      image_size_limit: limits.imageBytes,
      video_size_limit: limits.videoBytes,
      description_limit: limits.altLength,
    },
    polls: {
      max_options: limits.pollOptions,
      max_characters_per_option: limits.pollOptionLength,
      min_expiration: limits.pollSeconds.min,
      max_expiration: limits.pollSeconds.max,
    },
  },
};

async function contact(): Promise<Entity | null> {
  const owner = await findOwner();
  return owner ? toAccount(owner) : null;
}

// Both report the domain in handles, which clients put after a local username.
export const instanceRoutes: Routes = {
  "GET /api/v1/instance": async () => {
    const { users, posts } = await siteTotals();
    return {
      ...common,
      uri: handleHost(),
      short_description: site.description,
      registrations: false,
      urls: {},
      stats: { user_count: users, status_count: posts },
      contact_account: await contact(),
    };
  },
  "GET /api/v2/instance": async () => ({
    ...common,
    domain: handleHost(),
    registrations: { enabled: false, approval_required: false, message: null },
    contact: { email: "", account: await contact() },
  }),
};
