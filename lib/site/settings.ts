import { isNotNull } from "drizzle-orm";
import { cache } from "react";
import { site } from "@/lib/config/site";
import { db } from "@/lib/db";
import { siteSettings } from "@/lib/db/schema/site";

export type IconFile = "96.png" | "192.png" | "512.png" | "apple.png" | "maskable.png";

export type Site = {
  name: string;
  description: string;
  /** The path of a PNG, 512 pixels square. */
  iconUrl: string;
  /** Whether that is the owner's own picture, and not the signpost. */
  hasIcon: boolean;
  /** `#rrggbb` as the owner chose it, or null for the colour in `app/theme.css`. */
  accent: string | null;
};

const defaults: Site = {
  name: site.name,
  description: site.description,
  iconUrl: "/icon/512.png",
  hasIcon: false,
  accent: null,
};

let lastRead = defaults;

/** What the site calls itself. It never throws, so that pages can still say that the database is down. */
export const getSite = cache(async (): Promise<Site> => {
  const { name, description, accent, icon, updatedAt } = siteSettings;
  const rows = await db
    .select({ name, description, accent, updatedAt, hasIcon: isNotNull(icon).mapWith(Boolean) })
    .from(siteSettings)
    .catch(() => undefined);
  if (!rows) return lastRead;
  const [row] = rows;
  lastRead = {
    name: row?.name ?? defaults.name,
    description: row?.description ?? defaults.description,
    iconUrl: defaults.iconUrl + (row ? `?v=${row.updatedAt.getTime()}` : ""),
    hasIcon: row?.hasIcon ?? false,
    accent: row?.accent ?? null,
  };
  return lastRead;
});

/** The path of another file that `drawIcon` makes. It changes with the settings, so it can be cached for good. */
export const iconPath = ({ iconUrl }: Site, file: IconFile): string => iconUrl.replace("512.png", file);
