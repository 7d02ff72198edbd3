import type { Metadata, Viewport } from "next";
import { connection } from "next/server";
import type { ReactNode } from "react";
import { origin } from "@/lib/config/env";
import { site } from "@/lib/config/site";
import { TraceMeta } from "@/lib/logging/node/trace-meta";
import { COLOURS } from "@/lib/site/colours";
import { getSite, iconPath } from "@/lib/site/settings";
import "./globals.css";

export async function generateMetadata(): Promise<Metadata> {
  await connection();
  const settings = await getSite();
  const { name, description, hasIcon, accent } = settings;
  // The query is only there to change with the colour.
  const icon = hasIcon ? iconPath(settings, "96.png") : `/icon.svg${accent?.replace("#", "?") ?? ""}`;
  return {
    metadataBase: new URL(origin()),
    title: { default: name, template: `%s · ${name}` },
    description,
    icons: { icon, apple: iconPath(settings, "apple.png") },
    appleWebApp: { title: name },
  };
}

export const viewport: Viewport = {
  themeColor: Object.entries(COLOURS).map(([theme, { paper }]) => ({
    media: `(prefers-color-scheme: ${theme})`,
    color: paper,
  })),
};

export default async function RootLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  // No page is prerendered: each carries its request's nonce, and settings are read at start.
  await connection();
  const { accent } = await getSite();
  return (
    <html lang={site.language}>
      <head>
        <TraceMeta />
        {accent && <link rel="stylesheet" href={`/accent.css?colour=${accent.slice(1)}`} />}
      </head>
      <body>{children}</body>
    </html>
  );
}
