import type { MetadataRoute } from "next";
import { connection } from "next/server";
import { site } from "@/lib/config/site";
import { COLOURS } from "@/lib/site/colours";
import { getSite, iconPath } from "@/lib/site/settings";

/** What a phone needs to put the site on its home screen. */
export default async function manifest(): Promise<MetadataRoute.Manifest> {
  await connection();
  const settings = await getSite();
  return {
    id: "/",
    name: settings.name,
    short_name: settings.name,
    description: settings.description,
    lang: site.language,
    start_url: "/",
    display: "standalone",
    background_color: COLOURS.light.paper,
    theme_color: COLOURS.light.paper,
    icons: [
      { src: iconPath(settings, "192.png"), sizes: "192x192", type: "image/png" },
      { src: iconPath(settings, "512.png"), sizes: "512x512", type: "image/png" },
      { src: iconPath(settings, "maskable.png"), sizes: "512x512", type: "image/png", purpose: "maskable" },
    ],
  };
}
