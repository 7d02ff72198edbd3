import type { NextConfig } from "next";

const config: NextConfig = {
  poweredByHeader: false,
  // Without this, a rewrite under `next start -H 127.0.0.1` proxies to itself for ever.
  skipProxyUrlNormalize: true,
  // `npm run typecheck` does this.
  typescript: { ignoreBuildErrors: true },
};

export default config;
