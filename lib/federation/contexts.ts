import { type DocumentLoader, preloadedContexts } from "@fedify/vocab-runtime";

/** Serves the JSON-LD contexts that Fedify bundles, and never fetches one. */
export const contextLoader: DocumentLoader = async (url) => {
  const document = preloadedContexts[url];
  if (!document) throw new Error(`${url} is not a bundled JSON-LD context.`);
  return { contextUrl: null, documentUrl: url, document };
};
