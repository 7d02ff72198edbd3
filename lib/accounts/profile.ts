import { eq } from "drizzle-orm";
import { z } from "zod";
import { parseOrRefuse } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { escapeHtml } from "@/lib/content/text";
import { type Actor, actors, type ProfileField, QUOTE_POLICIES } from "@/lib/db/schema/actors";
import { typedText } from "@/lib/db/text";
import { ownAttachments } from "@/lib/media/uploads";
import { enqueue, transaction } from "@/lib/queue";
import { type Resolver, renderText } from "./render";

const field = z.object({ name: typedText(limits.fieldLength), value: typedText(limits.fieldLength) });
const profile = z
  .object({
    name: typedText(limits.nameLength),
    bio: typedText(limits.bioLength),
    fields: z
      .array(field)
      .transform((fields) => fields.filter(({ name, value }) => name || value))
      .refine(
        (fields) => fields.length <= limits.profileFields,
        `may number ${limits.profileFields} at most`,
      ),
    /** The id of an upload, or null to remove the picture. */
    avatarId: z.string().nullable(),
    bannerId: z.string().nullable(),
    approvesFollowers: z.boolean(),
    discoverable: z.boolean(),
    indexable: z.boolean(),
    featurable: z.boolean(),
    quotePolicy: z.enum(QUOTE_POLICIES),
  })
  .partial();

/** What is left out stays as it is. */
export type ProfileInput = z.input<typeof profile>;

export function renderField({ name, value }: z.infer<typeof field>): ProfileField {
  const url = /^https?:\/\/\S+$/i.test(value) && URL.parse(value);
  if (!url) return { name, value, html: escapeHtml(value) };
  const label = escapeHtml(value.replace(/^https?:\/\/|\/$/gi, ""));
  return { name, value, html: `<a href="${escapeHtml(url.href)}" rel="me nofollow noopener">${label}</a>` };
}

async function uploadUrl(actor: Actor, id: string | null | undefined): Promise<string | null | undefined> {
  return id ? (await ownAttachments(actor.id, [{ id }]))[0]?.url : id === null ? null : undefined;
}

export async function editProfile(actor: Actor, input: ProfileInput, resolve?: Resolver): Promise<Actor> {
  const {
    name = actor.name,
    bio = actor.bio,
    fields,
    avatarId,
    bannerId,
    ...choices
  } = parseOrRefuse(profile, input);
  const { html, emojis } = await renderText(bio, name, resolve);
  return saveProfile(actor, {
    name,
    bio,
    bioHtml: html,
    emojis,
    fields: fields?.map(renderField),
    avatarUrl: await uploadUrl(actor, avatarId),
    bannerUrl: await uploadUrl(actor, bannerId),
    ...choices,
  });
}

/** Changes a local account and tells its followers. */
export function saveProfile(actor: Actor, change: Partial<Actor>): Promise<Actor> {
  return transaction(async (tx) => {
    const [saved = actor] = await tx.update(actors).set(change).where(eq(actors.id, actor.id)).returning();
    await enqueue(tx, "federate", { kind: "profile-edited", actorId: actor.id });
    return saved;
  });
}
