// Next.js answers 500 for a page that fails, and has no way to choose 503. So this reaches for Node's response.
import { AsyncLocalStorage } from "node:async_hooks";
import { subscribe } from "node:diagnostics_channel";
import type { ServerResponse } from "node:http";
import { singleton } from "@/lib/config/singleton";

const responses = singleton("responses", () => new AsyncLocalStorage<ServerResponse>());

export function watchResponses(): void {
  subscribe("http.server.request.start", (message) =>
    responses.enterWith((message as { response: ServerResponse }).response),
  );
}

/** Makes the current response a 503, which tells crawlers and monitors to come back. */
export function answerUnavailable(): void {
  const response = responses.getStore();
  if (!response || response.headersSent) return;
  response.setHeader("Retry-After", "10");
  Object.defineProperty(response, "statusCode", { get: () => 503, set() {}, configurable: true });
  response.statusMessage = "Service Unavailable";
}
