import { env } from "@/lib/config/env";

/** The policy for pages. Next.js reads the nonce out of it and puts it on its own scripts. */
export function contentSecurityPolicy(nonce: string): string {
  const development = process.env.NODE_ENV === "development";
  const elsewhere = env().ALLOW_PRIVATE_ADDRESSES ? "https: http:" : "https:";
  return [
    "default-src 'self'",
    `script-src 'self' 'nonce-${nonce}' 'strict-dynamic'${development ? " 'unsafe-eval'" : ""}`,
    // Highlighted code and poll bars use style attributes, which cannot carry a nonce.
    "style-src 'self' 'unsafe-inline'",
    // Remote media is linked, not copied.
    `img-src 'self' data: blob: ${elsewhere}`,
    `media-src 'self' blob: ${elsewhere}`,
    // Sentry, and uploads that go straight to storage.
    `connect-src 'self' ${elsewhere}`,
    // The Follow form redirects to the visitor's own server.
    `form-action 'self' ${elsewhere}`,
    "object-src 'none'",
    "base-uri 'none'",
    "frame-ancestors 'none'",
  ].join("; ");
}
