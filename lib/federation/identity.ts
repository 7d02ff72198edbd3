import { env, handleHost, origin } from "@/lib/config/env";
import { keepFirstValue } from "@/lib/db/kv";

let recorded = false;

/** Other servers now know the site's ids, so from here on a change of origin or handle host stops the start. */
export async function recordIdentity(): Promise<void> {
  if (recorded) return;
  const unreachable = new URL(origin()).hostname === "localhost" && !env().ALLOW_PRIVATE_ADDRESSES;
  if (!unreachable)
    await keepFirstValue(["site", "identity"], { origin: origin(), handleHost: handleHost() });
  recorded = true;
}
