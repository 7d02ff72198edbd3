// What Mastodon has and this site has not. Apps load these beside what they show, and many fail on a 404.
import { Refusal } from "@/lib/config/refusal";
import type { Routes } from "./route";

const none = (): never[] => [];

export const lacks = (what: string): Refusal => new Refusal(`This site does not support ${what}.`);

const refuse = (what: string) => (): never => {
  throw lacks(what);
};

export const absentRoutes: Routes = {
  "GET /api/v1/trends public": none,
  "GET /api/v1/trends/:id public": none,
  "GET /api/v1/instance/peers public": none,
  "GET /api/v1/instance/rules public": none,
  "GET /api/v1/announcements public": none,
  "POST /api/v1/announcements/:id/dismiss write:accounts": refuse("announcements"),

  "GET /api/v1/suggestions read:accounts": none,
  "GET /api/v2/suggestions read:accounts": none,
  "DELETE /api/v1/suggestions/:id write:accounts": refuse("suggestions"),

  "GET /api/v1/filters read:filters": none,
  "GET /api/v2/filters read:filters": none,
  "POST /api/v1/filters write:filters": refuse("filters"),
  "POST /api/v2/filters write:filters": refuse("filters"),

  "GET /api/v1/followed_tags read:follows": none,
  "POST /api/v1/tags/:id/follow write:follows": refuse("following hashtags"),
  "POST /api/v1/tags/:id/unfollow write:follows": refuse("following hashtags"),

  "GET /api/v1/featured_tags read:accounts": none,
  "GET /api/v1/featured_tags/suggestions read:accounts": none,
  "GET /api/v1/accounts/:id/featured_tags read:accounts": none,
  "POST /api/v1/featured_tags write:accounts": refuse("featured hashtags"),

  "GET /api/v1/endorsements read:accounts": none,
  "POST /api/v1/accounts/:id/pin write:accounts": refuse("featured accounts"),
  "POST /api/v1/accounts/:id/note write:accounts": refuse("notes on accounts"),

  "GET /api/v1/domain_blocks read:blocks": none,
  "POST /api/v1/domain_blocks write:blocks": refuse(
    "blocking a domain for one account. Its owner can block one for all",
  ),
  "GET /api/v1/scheduled_statuses read:statuses": none,
  "POST /api/v1/statuses/:id/mute write:mutes": refuse("muting a conversation"),
  "POST /api/v1/statuses/:id/unmute write:mutes": refuse("muting a conversation"),
};
