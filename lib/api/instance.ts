import { countDistinct } from "drizzle-orm";
import { findOwner, siteTotals } from "@/lib/accounts/find";
import { handleHost, origin } from "@/lib/config/env";
import { limits, site } from "@/lib/config/site";
import { db } from "@/lib/db";
import { actors } from "@/lib/db/schema/actors";
import { MEDIA_TYPES } from "@/lib/media/formats";
import { getSite } from "@/lib/site/settings";
import { type Entity, toAccount } from "./entities";
import type { Routes } from "./route";

const configuration = {
  accounts: {
    max_featured_tags: 0,
    max_pinned_statuses: limits.pinnedPosts,
    // Without this, Phanpy saves only the first four.
    max_profile_fields: limits.profileFields,
    profile_field_name_limit: limits.fieldLength,
    profile_field_value_limit: limits.fieldLength,
    max_display_name_length: limits.nameLength,
    max_note_length: limits.bioLength,
  },
  statuses: {
    max_characters: limits.noteLength,
    max_media_attachments: limits.attachments,
    // Mastodon's figure, for apps' counters. Here an address counts in full.
    characters_reserved_per_url: 23,
  },
  media_attachments: {
    supported_mime_types: [...new Set([...Object.values(MEDIA_TYPES), "image/heic", "image/heif"])],
    image_size_limit: limits.imageBytes,
    video_size_limit: limits.videoBytes,
    description_limit: limits.altLength,
    // Apps shrink a file to these before they send it. They are 4K, and nothing is refused for passing them.
    image_matrix_limit: 3840 * 2160,
    video_matrix_limit: 3840 * 2160,
    video_frame_rate_limit: 120,
  },
  polls: {
    max_options: limits.pollOptions,
    max_characters_per_option: limits.pollOptionLength,
    min_expiration: limits.pollSeconds.min,
    max_expiration: limits.pollSeconds.max,
  },
};

async function common() {
  const { name, description } = await getSite();
  return {
    title: name,
    description,
    // Apps choose their features by the Mastodon version in front. From 4.3 they expect grouped notifications.
    version: `4.2.0 (compatible; ${site.software} ${site.version})`,
    languages: [site.language],
    rules: [],
  };
}

async function contact(): Promise<Entity | null> {
  const owner = await findOwner();
  return owner ? toAccount(owner) : null;
}

// Both report the domain in handles, which clients put after a local username.
export const instanceRoutes: Routes = {
  // It has no `urls`: iOS fails on one without a streaming address.
  "GET /api/v1/instance public": async () => {
    const [about, { users, posts }] = [await common(), await siteTotals()];
    const [known] = await db.select({ domains: countDistinct(actors.host) }).from(actors);
    return {
      ...about,
      configuration,
      uri: handleHost(),
      short_description: about.description,
      email: "",
      thumbnail: `${origin()}/og.png`,
      registrations: false,
      approval_required: false,
      invites_enabled: false,
      stats: { user_count: users, status_count: posts, domain_count: known?.domains },
      contact_account: await contact(),
    };
  },
  "GET /api/v2/instance public": async () => ({
    ...(await common()),
    configuration: { ...configuration, urls: {}, translation: { enabled: false } },
    domain: handleHost(),
    thumbnail: { url: `${origin()}/og.png` },
    registrations: { enabled: false, approval_required: false, message: null },
    contact: { email: "", account: await contact() },
  }),
};
