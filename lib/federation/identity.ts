import { env, handleHost, origin } from "@/lib/config/env";
import { isNeighbour } from "@/lib/config/neighbour";
import { keepFirstValue } from "@/lib/db/kv";

let recorded = false;

/** The neighbour, or the followers that it left in a database that now runs without it. */
const isPretend = (peer: URL): boolean =>
  isNeighbour(peer) || (peer.hostname === "127.0.0.1" && !env().ALLOW_PRIVATE_ADDRESSES);

/** Other servers now know the site's ids, so from here on a change of origin or handle host stops the start. */
export async function recordIdentity(peers: string[]): Promise<void> {
  if (recorded || peers.every((peer) => isPretend(new URL(peer)))) return;
  const unreachable = new URL(origin()).hostname === "localhost" && !env().ALLOW_PRIVATE_ADDRESSES;
  if (!unreachable)
    await keepFirstValue(["site", "identity"], { origin: origin(), handleHost: handleHost() });
  recorded = true;
}
