import { createClient } from "@/lib/peer/client";
import { demand } from "@/lib/peer/json";
import type { Key } from "@/lib/peer/signatures";

export { idOf, listOf } from "@/lib/peer/json";

// biome-ignore lint/suspicious/noExplicitAny: tests reach freely into documents
export type Json = any;

/** `hosts` maps a public host name to the loopback origin that stands in for it. */
export const loopbackClient = (hosts: Record<string, string>, serverKey: () => Key) =>
  createClient(({ host, origin }) => {
    const target = new URL(hosts[host] ?? origin);
    demand(/^(localhost|127(\.\d+){3}|\[::1\])$/.test(target.hostname), `${host} is not on loopback`);
    return target.origin;
  }, serverKey);
