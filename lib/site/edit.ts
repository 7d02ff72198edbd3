import { z } from "zod";
import { requireOwner } from "@/lib/accounts/setup";
import { parseOrRefuse, Refusal } from "@/lib/config/refusal";
import { limits, site } from "@/lib/config/site";
import { db } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { siteSettings } from "@/lib/db/schema/site";
import { typedText } from "@/lib/db/text";
import { storage } from "@/lib/media/storage";
import { ownAttachments } from "@/lib/media/uploads";
import { COLOURS, HEX_COLOUR } from "./colours";
import { squared } from "./icon";

/** A default is stored as null, so that it still follows the code. */
const unless = (byDefault: string) => (value: string) => (value === "" || value === byDefault ? null : value);

const line = (max: number) => typedText(max).overwrite((text) => text.replace(/[\s\p{Cc}]+/gu, " ").trim());

const settings = z
  .object({
    name: line(limits.siteNameLength).transform(unless(site.name)),
    description: line(limits.siteDescriptionLength).transform(unless(site.description)),
    accent: z
      .string()
      .toLowerCase()
      .refine((colour) => colour === "" || HEX_COLOUR.test(colour), "must be a colour like #2a5796")
      .transform(unless(COLOURS.light.accent)),
    /** The id of an upload, or null for the default icon. */
    iconId: z.string().nullable(),
  })
  .partial();

async function iconFrom(owner: Actor, id: string): Promise<string> {
  const [upload] = await ownAttachments(owner.id, [{ id }]);
  if (upload?.kind !== "image") throw new Refusal("The icon must be a picture.");
  const file = await storage().get(upload.url.slice(upload.url.lastIndexOf("/") + 1));
  if (!file.ok) throw new Refusal("The picture is no longer there. Upload it again.");
  return (await squared(await file.bytes(), 512)).toString("base64");
}

/** What is left out stays as it is, and what is empty goes back to its default. */
export async function editSite(owner: Actor, input: z.input<typeof settings>): Promise<void> {
  requireOwner(owner);
  const { iconId, ...rest } = parseOrRefuse(settings, input);
  const icon = typeof iconId === "string" ? await iconFrom(owner, iconId) : iconId;
  const change = { ...rest, icon, updatedAt: new Date() };
  await db.insert(siteSettings).values(change).onConflictDoUpdate({ target: siteSettings.id, set: change });
}
