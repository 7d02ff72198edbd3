import { and, eq, not } from "drizzle-orm";
import { z } from "zod";
import { editProfile, type ProfileInput } from "@/lib/accounts/profile";
import { parseOrRefuse } from "@/lib/config/refusal";
import { db } from "@/lib/db";
import { type Actor, QUOTE_POLICIES } from "@/lib/db/schema/actors";
import { follows } from "@/lib/db/schema/social";
import { resolverFor } from "@/lib/federation/resolve";
import { draftSchema } from "@/lib/posts/draft";
import { lacks } from "./absent";
import { type Entity, toAccount } from "./entities";
import { saveFile } from "./media";
import { flag, optional, text } from "./params";
import type { Routes } from "./route";
import { defaultsOf, PRIVACIES, setState } from "./state";

async function toOwnAccount(actor: Actor): Promise<Entity> {
  const requests = db.$count(follows, and(eq(follows.followeeId, actor.id), not(follows.accepted)));
  return {
    ...toAccount(actor),
    source: {
      ...(await defaultsOf(actor)),
      note: actor.bio,
      discoverable: actor.discoverable,
      indexable: actor.indexable,
      quote_policy: actor.quotePolicy,
      fields: actor.fields.map(({ name, value }) => ({ name, value, verified_at: null })),
      follow_requests_count: await requests,
    },
  };
}

const edit = async (actor: Actor, input: ProfileInput): Promise<Entity> =>
  toOwnAccount(await editProfile(actor, input, resolverFor(actor)));

const picture = optional(z.file("must be a file, as multipart/form-data"));
const profileParams = z.object({
  display_name: text,
  note: text,
  avatar: picture,
  header: picture,
  locked: flag,
  discoverable: flag,
  indexable: flag,
  bot: flag,
  hide_collections: flag,
  // In JSON, a list or an object with numbered keys.
  fields_attributes: optional(
    z.preprocess((value) => Object.values(Object(value)), z.array(z.object({ name: text, value: text }))),
  ),
  source: optional(
    z.object({
      privacy: optional(z.enum(PRIVACIES)),
      sensitive: flag,
      quote_policy: optional(z.enum(QUOTE_POLICIES)),
      language: text.pipe(draftSchema.shape.language),
    }),
  ),
});

export const profileRoutes: Routes = {
  "GET /api/v1/accounts/verify_credentials profile": ({ actor }) => toOwnAccount(actor),
  "PATCH /api/v1/accounts/update_credentials write:accounts": async ({ actor, params }) => {
    const { avatar, header, source, ...given } = parseOrRefuse(profileParams, params);
    if (given.bot && actor.type === "Person") throw lacks("marking a person's account as a bot");
    if (given.hide_collections) throw lacks("hiding followers");
    const saved = await editProfile(
      actor,
      {
        name: given.display_name,
        bio: given.note,
        approvesFollowers: given.locked,
        discoverable: given.discoverable,
        indexable: given.indexable,
        quotePolicy: source?.quote_policy,
        fields: given.fields_attributes?.map(({ name = "", value = "" }) => ({ name, value })),
        avatarId: avatar?.size ? (await saveFile(actor, avatar, { use: "avatar" })).id : undefined,
        bannerId: header?.size ? (await saveFile(actor, header, { use: "banner" })).id : undefined,
      },
      resolverFor(actor),
    );
    if (source) {
      const old = await defaultsOf(actor);
      const { privacy = old.privacy, sensitive = old.sensitive, language = old.language } = source;
      await setState(actor, "defaults", { privacy, sensitive, language: language || null });
    }
    return toOwnAccount(saved);
  },
  "DELETE /api/v1/profile/avatar write:accounts": ({ actor }) => edit(actor, { avatarId: null }),
  "DELETE /api/v1/profile/header write:accounts": ({ actor }) => edit(actor, { bannerId: null }),
};
