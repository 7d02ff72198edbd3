/** For what is the same for everyone: a CDN may keep it for 30 seconds, and a browser asks each time. */
export const SHARED = "public, max-age=0, s-maxage=30";
/** For anything else. */
export const UNSHARED = "private, no-store";
