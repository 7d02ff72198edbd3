// What the deployment and fault tests do to a site.
import { expect, onTestFinished, vi } from "vitest";
import { type Peer, startPeer } from "./peer";
import { type Site, startSite } from "./site";
import { asUser } from "./user";

/** A site with the account alice, and a peer. Both stop with the test; a concurrent one passes its own hook. */
export async function startPair(options: Parameters<typeof startSite>[0] = {}, finished = onTestFinished) {
  const [site, peer] = await Promise.all([startSite(options), startPeer({ oneKey: true })]);
  finished(() => site.stop().then(() => peer.stop()), 60_000);
  await site.createAccount("alice");
  const user = asUser(site);
  return { site, peer, user, publish: user.publish, alice: `${site.origin}/@alice` };
}

/** Followers of alice, each with an inbox of its own. */
export async function addFollowers(site: Site, peer: Peer, count: number) {
  const fans = Array.from({ length: count }, (_, i) => peer.actor(`fan${i}`, { endpoints: {} }));
  await Promise.all(
    fans.map((fan) => fan.deliver(`${site.origin}/inbox`, "Follow", `${site.origin}/@alice`)),
  );
  await vi.waitFor(() => expect(inboxesThatGot(peer, "Accept").size).toBe(count), 120_000);
  return fans;
}

export const deliveriesOf = (peer: Peer, type: string) =>
  peer.deliveries.filter(({ activity }) => activity.type === type);

export const inboxesThatGot = (peer: Peer, type: string) =>
  new Set(deliveriesOf(peer, type).map(({ inbox }) => inbox));

export const countRows = async (site: Site, from: string) =>
  (await site.sql(`select count(*)::int as count from ${from}`))[0].count;

/** Jobs that are running or waiting, but for the hourly ones. */
export const openJobs = (site: Site) =>
  countRows(site, "pgboss.job where state <= 'active' and data->>'name' <> 'clean-up'");
