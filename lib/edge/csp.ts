import { env } from "@/lib/config/env";
import { neighbourOrigin } from "@/lib/config/neighbour";

/** Scripts for a page that is made for one request. Next.js reads the nonce here, and puts it on its own. */
export const byNonce = (nonce: string): string => `'nonce-${nonce}' 'strict-dynamic'`;

/** Scripts for a page that many get, where a nonce would be no secret. */
export const byHashes = (hashes: string[]): string => hashes.map((hash) => `'sha256-${hash}'`).join(" ");

/** The policy for the page at `path`. List a host of your own scripts beside `scripts`. */
export function contentSecurityPolicy(scripts: string, path: string): string {
  const development = process.env.NODE_ENV === "development";
  const elsewhere = env().ALLOW_PRIVATE_ADDRESSES
    ? "https: http:"
    : `https: ${neighbourOrigin() ?? ""}`.trim();
  return [
    "default-src 'self'",
    `script-src 'self' ${scripts}${development ? " 'unsafe-eval'" : ""}`,
    // Highlighted code and poll bars use style attributes, which cannot carry a nonce.
    "style-src 'self' 'unsafe-inline'",
    // Remote media is linked, not copied.
    `img-src 'self' data: blob: ${elsewhere}`,
    `media-src 'self' blob: ${elsewhere}`,
    // Sentry, and uploads that go straight to storage.
    `connect-src 'self' ${elsewhere}`,
    // The Follow form redirects to the visitor's own server, and OAuth's to an app, by any scheme.
    ...(path === "/oauth/authorize" ? [] : [`form-action 'self' ${elsewhere}`]),
    "object-src 'none'",
    "base-uri 'none'",
    "frame-ancestors 'none'",
  ].join("; ");
}
