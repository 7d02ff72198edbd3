import { AsyncLocalStorage } from "node:async_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import { env } from "@/lib/config/env";
import { addSink, configureLogging, flushLogs, type Sink } from "../config";
import { getFormatter } from "../format";
import { contexts, currentContext } from "../trace";
import { consoleSink, fileSink, guardConsole } from "./streams";

/** Writes nothing: it keeps a Vercel function from freezing until the other sinks have sent the record. */
function keepAwakeSink(waitUntil: (promise: Promise<unknown>) => void): Sink {
  let flushed: Promise<void> | undefined;
  return {
    write() {
      flushed ??= sleep(250).then(() => {
        flushed = undefined;
        return flushLogs();
      });
      waitUntil(flushed);
    },
  };
}

/** Sets up logging in a Node process, with the sinks that the settings ask for, Sentry's aside. */
export async function startLogging(
  runtime: "node" | "queue",
  stream: NodeJS.WritableStream = process.stdout,
): Promise<void> {
  const { LOG_LEVEL, LOG_CONSOLE, LOG_FILE, OTEL_EXPORTER_OTLP_ENDPOINT, VERCEL } = env();
  contexts.fallback = () => ({ runtime });
  configureLogging({
    levels: LOG_LEVEL,
    context: currentContext,
    contextLocalStorage: new AsyncLocalStorage(),
  });

  // In development Next.js needs the original error to show its source.
  if (process.env.NODE_ENV === "production") guardConsole();
  const format = getFormatter({ colour: true });
  // Vercel files a line under the request in which `console` was called.
  const direct: Sink = { write: (record) => console.log(format(record).trimEnd()) };
  if (LOG_CONSOLE) addSink("console", VERCEL ? direct : consoleSink(stream, format));
  if (LOG_FILE) addSink("file", fileSink(LOG_FILE, getFormatter({ colour: false })));
  if (OTEL_EXPORTER_OTLP_ENDPOINT)
    addSink("otel", (await import("./otel")).otelSink(OTEL_EXPORTER_OTLP_ENDPOINT));
  if (VERCEL) addSink("keep-awake", keepAwakeSink((await import("@vercel/functions")).waitUntil));
}
