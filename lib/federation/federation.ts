import { createFederation, type Federation } from "@fedify/fedify";
import { handleHost, origin } from "@/lib/config/env";
import type { Viewer } from "@/lib/posts/visibility";
import { contextLoader } from "./contexts";
import { setListeners } from "./inbox/listen";
import { outboxQueue } from "./outbox/queue";
import { fetchJson } from "./remote/fetch";
import { serveActors } from "./serve/actors";
import { serveNodeInfo } from "./serve/nodeinfo";
import { servePosts } from "./serve/posts";
import { fedifyStore } from "./store";

/** Sends Fedify's own look-ups through our guard. */
const loaderFactory = () => async (address: string) => {
  const { json, url } = await fetchJson(address);
  return { contextUrl: null, documentUrl: url, document: json };
};

let federation: Federation<Viewer> | undefined;

/** Fedify, made on first use because the origin is read at start. Its context data is the request's signer. */
export function getFederation(): Federation<Viewer> {
  if (federation) return federation;
  federation = createFederation<Viewer>({
    origin: { webOrigin: origin(), handleHost: handleHost() },
    kv: fedifyStore,
    queue: { outbox: outboxQueue },
    manuallyStartQueue: true,
    // `outbox/hosts.ts` looks after failing hosts.
    circuitBreaker: false,
    contextLoaderFactory: () => contextLoader,
    documentLoaderFactory: loaderFactory,
    authenticatedDocumentLoaderFactory: loaderFactory,
  });
  serveActors(federation);
  servePosts(federation);
  serveNodeInfo(federation);
  setListeners(federation);
  return federation;
}
