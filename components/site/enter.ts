import { headers } from "next/headers";
import { redirect } from "next/navigation";
import type { Credentials } from "@/lib/accounts/create";
import { signIn } from "@/lib/accounts/session";

const HERE = "https://here.invalid";

/** `next` if it is a path on this site, as a browser would read it, and otherwise the home page. */
export function safePath(next = ""): string {
  const url = next.startsWith("/") ? URL.parse(next, HERE) : null;
  // `/.//host` stays here once, but gives a path that leaves.
  return url?.origin === HERE && !url.pathname.startsWith("//") ? url.pathname + url.search + url.hash : "/";
}

export const withNext = (path: string, next?: string): string =>
  safePath(next) === "/" ? path : `${path}?next=${encodeURIComponent(safePath(next))}`;

/** Sends on someone who has just signed in. */
export async function proceed(next?: string): Promise<never> {
  const path = safePath(next);
  // With JavaScript, a redirect keeps this document and its security policy. The sign-in page loads a new one.
  redirect(path !== "/" && (await headers()).has("next-action") ? withNext("/login", path) : path);
}

/** Signs in by password, and goes on to the one-time code or to `next`. */
export async function enter(credentials: Credentials, next?: string): Promise<never> {
  const { needsCode } = await signIn(credentials);
  return needsCode ? redirect(withNext("/login/code", next)) : proceed(next);
}
