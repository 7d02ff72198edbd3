// What the deployment and fault tests do to a site.
import { expect, onTestFinished, vi } from "vitest";
import { type Peer, startPeer } from "./peer";
import { type Site, startSite } from "./site";

/** Calls the client API, and returns the JSON of a 200. */
export async function api(url: string, token: string, path: string, body?: object) {
  const isForm = body instanceof FormData;
  const response = await fetch(`${url}/api/${path}`, {
    method: body ? "POST" : "GET",
    headers: { authorization: `Bearer ${token}`, ...(!isForm && { "content-type": "application/json" }) },
    body: isForm ? body : JSON.stringify(body),
  });
  expect(response.status, await response.clone().text()).toBe(200);
  return response.json();
}

/** A site with the account alice, and a peer. Both stop with the test; a concurrent one passes its own hook. */
export async function startPair(options: Parameters<typeof startSite>[0] = {}, finished = onTestFinished) {
  const [site, peer] = await Promise.all([startSite(options), startPeer({ oneKey: true })]);
  finished(() => site.stop().then(() => peer.stop()), 60_000);
  const { token } = await site.createAccount("alice");
  const publish = (status: string, rest = {}, url = site.url) =>
    api(url, token, "v1/statuses", { status, ...rest });
  return { site, peer, token, publish, alice: `${site.origin}/@alice` };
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
