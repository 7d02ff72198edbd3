import { isIP } from "node:net";
import { Refusal } from "@/lib/config/refusal";
import { isPublicAddress } from "@/lib/net/fetch";
import { checkAccount, webFinger } from "./account";
import { get, jsonOf } from "./fetch";
import type { Check } from "./report";
import { checkServer } from "./server";

type Target = { url: URL; handle?: string };

export function isLocal({ hostname }: URL): boolean {
  const address = hostname.replace(/^\[|\]$/g, "");
  return hostname === "localhost" || (isIP(address) > 0 && !isPublicAddress(address));
}

/** Reads a handle, a profile URL or a site's address. A bare local address is taken for http. */
export function parseTarget(target: string): Target {
  const [, user, host] = target.match(/^(?:acct:|@)?([^@/\s]+)@([^@/\s]+)$/) ?? [];
  const url = URL.parse(/^https?:/i.test(target) ? target : `https://${host ?? target}`);
  if (!url || url.username || (target.startsWith("@") && !user)) {
    throw new Refusal(`"${target}" is not a handle or a URL. Try @alice@example.com or https://example.com.`);
  }
  if (isLocal(url) && !/^https:/i.test(target)) url.protocol = "http:";
  return { url, handle: user && `${user}@${url.host}` };
}

export const namesAccount = ({ url, handle }: Target): boolean => Boolean(handle) || url.pathname !== "/";

/** Checks a site from outside, as Mastodon would see it. */
export async function checkSite(check: Check, target: Target): Promise<void> {
  const { url, handle } = target;
  if (!namesAccount(target)) {
    const fix = "Start the site, and read its log.";
    const up = await check("health", async () => jsonOf(await get(`${url.origin}/api/health`, "*/*"), fix));
    if (up) await checkServer(check, url.origin);
    return;
  }
  const found = handle ? await check("WebFinger", () => webFinger(handle, url.protocol)) : { id: url.href };
  if (!found) return;
  const account = await checkAccount(check, found.id);
  await checkServer(check, new URL(account.id ?? found.id).origin, account.handle?.split("@")[1]);
}
