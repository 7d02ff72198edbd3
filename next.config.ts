import type { NextConfig } from "next";

// Pages get their Content-Security-Policy where their scripts are known: see lib/edge/csp.ts.
const securityHeaders = {
  "X-Content-Type-Options": "nosniff",
  "X-Frame-Options": "DENY",
  "Referrer-Policy": "strict-origin-when-cross-origin",
  "Permissions-Policy": "camera=(), microphone=(), geolocation=()",
  // Browsers ignore this over plain http.
  "Strict-Transport-Security": "max-age=31536000",
};

const config: NextConfig = {
  poweredByHeader: false,
  // These keep `next dev` from writing files of its own into the project.
  agentRules: false,
  experimental: { agentUpgrade: false },
  // Without this, a rewrite under `next start -H 127.0.0.1` proxies to itself for ever.
  skipProxyUrlNormalize: true,
  // Other servers read a page's <head> for its JSON link and preview card, so metadata is never streamed.
  htmlLimitedBots: /.*/,
  // Lets a tunnel load the development server's scripts.
  allowedDevOrigins: [URL.parse(process.env.WEB_ORIGIN ?? "")?.hostname ?? "localhost"],
  // Bundled, each would be compiled and loaded once for pages, once for routes and once for instrumentation.
  serverExternalPackages: ["@fedify/fedify", "@fedify/vocab", "@fedify/vocab-runtime", "pg-boss", "undici"],
  // `npm run typecheck` does this.
  typescript: { ignoreBuildErrors: true },
  // Set only by scripts/vercel-build.ts. Every real setting is read at start.
  env: {
    BUILT_WEB_ORIGIN: process.env.BUILT_WEB_ORIGIN ?? "",
    BUILT_HANDLE_HOST: process.env.BUILT_HANDLE_HOST ?? "",
  },
  headers: async () => [
    { source: "/:path*", headers: Object.entries(securityHeaders).map(([key, value]) => ({ key, value })) },
  ],
};

export default config;
