import { type DocumentLoader, preloadedContexts } from "@fedify/vocab-runtime";

/** Serves the JSON-LD contexts that Fedify bundles. Any other counts as empty, and is never fetched. */
export const contextLoader: DocumentLoader = async (url) => ({
  contextUrl: null,
  documentUrl: url,
  document: preloadedContexts[url] ?? { "@context": {} },
});
