import type { MetadataRoute } from "next";
import { connection } from "next/server";
import { origin } from "@/lib/config/env";

export default async function robots(): Promise<MetadataRoute.Robots> {
  await connection();
  return {
    rules: { userAgent: "*", disallow: ["/api/", "/search", "/__debug__"] },
    sitemap: `${origin()}/sitemap.xml`,
  };
}
