// `npm run doctor [handle or URL]`: checks a site as Mastodon would see it.
import { isIP } from "node:net";
import { overrideEnv } from "@/lib/config/env";
import { Refusal } from "@/lib/config/refusal";
import { isPublicAddress } from "@/lib/net/fetch";
import { checkAccount, webFinger } from "./doctor/account";
import { get, jsonOf } from "./doctor/fetch";
import { check, print } from "./doctor/report";
import { checkServer } from "./doctor/server";
import { run } from "./support/run";

function isLocal({ hostname }: URL): boolean {
  const address = hostname.replace(/^\[|\]$/g, "");
  return hostname === "localhost" || (isIP(address) > 0 && !isPublicAddress(address));
}

/** Reads a handle, a profile URL or a site's address. A bare local address is taken for http. */
function parseTarget(target: string): { url: URL; handle?: string } {
  const [, user, host] = target.match(/^(?:acct:|@)?([^@/\s]+)@([^@/\s]+)$/) ?? [];
  const url = URL.parse(/^https?:/i.test(target) ? target : `https://${host ?? target}`);
  if (!url || url.username || (target.startsWith("@") && !user)) {
    throw new Refusal(`"${target}" is not a handle or a URL. Try @alice@example.com or https://example.com.`);
  }
  if (isLocal(url) && !/^https:/i.test(target)) url.protocol = "http:";
  return { url, handle: user && `${user}@${url.host}` };
}

async function checkSite(target: string): Promise<void> {
  const { url, handle } = parseTarget(target);
  // Whoever names a local address means it. A public site cannot lead the checks to one.
  if (isLocal(url)) overrideEnv({ ALLOW_PRIVATE_ADDRESSES: "true" });
  if (!handle && url.pathname === "/") {
    const fix = "Start the site, and read its log.";
    const up = await check("health", async () => jsonOf(await get(`${url.origin}/api/health`, "*/*"), fix));
    if (up) await checkServer(url.origin);
    return print("", "", "Give a handle to check an account too.");
  }
  const found = handle ? await check("WebFinger", () => webFinger(handle, url.protocol)) : { id: url.href };
  if (!found) return;
  const account = await checkAccount(found.id);
  await checkServer(new URL(account.id ?? found.id).origin, account.handle?.split("@")[1]);
}

await run(async () => {
  const [given] = process.argv.slice(2);
  await checkSite(given?.trim() || (await (await import("./doctor/local")).checkLocal()));
});
