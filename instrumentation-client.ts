import { page, sendRecord } from "@/lib/logging/browser/page";
import { newTraceId, traceparent } from "@/lib/logging/ids";
import { activeSpan, inSpan } from "@/lib/logging/sentry";
import type { WireRecord } from "@/lib/logging/wire";

/** Loads the LogTape config, which is most of a page's allowance of script, only when it is needed. */
const loadLogger = async () => (await import("@/lib/logging")).getLogger("browser");

/** Notes what the visitor did. This alone does not need LogTape, unless Sentry is to hear of it too. */
function note(verb: string, path: string): void {
  const { trace, logsViews, sentry } = page();
  if (sentry) {
    void loadLogger().then((logger) => logger.info(`${verb} {path}`, { path }));
  } else if (logsViews) {
    const record: WireRecord = {
      level: "info",
      category: ["waypost", "browser"],
      message: `${verb} ${path}`,
      timestamp: Date.now(),
      properties: { ...trace, path },
    };
    sendRecord(JSON.stringify(record));
  }
}

function startTrace(verb: string, path: string): void {
  page().trace = { traceId: newTraceId(), requestId: page().trace.requestId };
  note(verb, path);
}

function reportUncaught(error: unknown): void {
  // If the import fails too, its rejection must not come back here.
  loadLogger().then((logger) => logger.error("Uncaught {error}", { error }), console.error);
}

export function onRouterTransitionStart(url: string): void {
  startTrace("Navigated to", new URL(url, location.href).pathname);
}

// Server actions and navigations are fetches, so this header joins them to the click that caused them.
const plainFetch = window.fetch;
window.fetch = (input, init) => {
  const isRequest = input instanceof Request;
  const url = new URL(isRequest ? input.url : input, location.href);
  const headers = new Headers(init?.headers ?? (isRequest ? input.headers : undefined));
  if (url.origin !== location.origin || headers.has("next-router-prefetch")) return plainFetch(input, init);
  const { trace } = page();
  return inSpan(trace, "http.client", url.pathname, () => {
    if (!headers.has("traceparent"))
      headers.set("traceparent", traceparent({ ...trace, spanId: activeSpan()?.spanId }));
    return plainFetch(input, { ...init, headers });
  });
};

addEventListener("submit", () => startTrace("Submitted a form on", location.pathname), { capture: true });
addEventListener("error", (event) => reportUncaught(event.error ?? event.message));
addEventListener("unhandledrejection", (event) => reportUncaught(event.reason));
if (!location.pathname.startsWith("/__debug__")) note("Viewed", location.pathname);
