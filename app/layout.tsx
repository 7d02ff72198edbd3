import type { Metadata } from "next";
import { connection } from "next/server";
import type { ReactNode } from "react";
import { origin } from "@/lib/config/env";
import { site } from "@/lib/config/site";
import { TraceMeta } from "@/lib/logging/trace-meta";
import "./globals.css";

export async function generateMetadata(): Promise<Metadata> {
  await connection();
  return {
    metadataBase: new URL(origin()),
    title: { default: site.name, template: `%s · ${site.name}` },
    description: site.description,
  };
}

export default async function RootLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  // No page is prerendered: each carries its request's nonce, and settings are read at start.
  await connection();
  return (
    <html lang={site.language}>
      <head>
        <TraceMeta />
      </head>
      <body>{children}</body>
    </html>
  );
}
