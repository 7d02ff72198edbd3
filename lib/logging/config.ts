import { type ContextLocalStorage, configureSync, type LogRecord } from "@logtape/logtape";
import { singleton } from "@/lib/config/singleton";
import type { Context } from "./ids";
import { isEnabled, parseLevels } from "./levels";
import { redactRecord } from "./redact";

/** Where records go. Each arrives redacted, with its ids and its message as one string. */
export type Sink = {
  write(record: LogRecord): void;
  flush?(): PromiseLike<unknown>;
  /** Also wants the `activity` property, which is too big for the others. */
  detailed?: boolean;
};

type Setup = {
  /** The LOG_LEVEL setting. */
  levels: string;
  context: () => Context;
  contextLocalStorage?: ContextLocalStorage<Record<string, unknown>>;
};

const FLUSH_MS = 3_000;

const state = singleton("logging", () => ({ sinks: new Map<string, Sink>(), levels: parseLevels("") }));

/** The one LogTape configuration, for the browser, the Edge, Node and workers. */
export function configureLogging({ levels, context, contextLocalStorage }: Setup): void {
  state.levels = parseLevels(levels);
  configureSync({
    reset: true,
    contextLocalStorage,
    // LogTape sees one sink, so that a record is redacted once and nothing can get round it.
    sinks: { all: (record) => dispatch(record, context()) },
    loggers: [...state.levels].map(([category, lowestLevel]) => ({
      category: category ? category.split(".") : [],
      lowestLevel,
      sinks: ["all"],
      parentSinks: "override",
    })),
  });
}

/** Adds a sink, or replaces the one of that name. */
export function addSink(name: string, sink: Sink): void {
  state.sinks.set(name, sink);
}

export const hasSinkBesides = (names: string[]): boolean =>
  [...state.sinks.keys()].some((name) => !names.includes(name));

/** Takes in a record from another runtime, for all sinks but those that it reached there. */
export function relayRecord(record: LogRecord, context: Context, reached: string[]): void {
  if (isEnabled(state.levels, record.category, record.level)) dispatch(record, context, reached);
}

function dispatch(record: LogRecord, context: Context, skip: string[] = []): void {
  const { runtime, traceId, requestId, job } = context;
  const { activity, spanId: _fedifySpan, ...own } = record.properties;
  // Our ids come last: Fedify sets its own, which are all zeros without OpenTelemetry.
  const properties = { ...own, ...(job && { job }), runtime, traceId, requestId };
  let brief: LogRecord | undefined;
  for (const [name, sink] of state.sinks) {
    if (skip.includes(name)) continue;
    try {
      if (sink.detailed && activity) {
        sink.write(redactRecord(record, { ...properties, activity }));
      } else {
        brief ??= redactRecord(record, properties);
        sink.write(brief);
      }
    } catch (error) {
      console.error(`The ${name} log sink failed:`, error);
    }
  }
}

/** Sends what the sinks have buffered. It never throws, and gives up on a slow sink. */
export async function flushLogs(): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  await Promise.race([
    Promise.allSettled([...state.sinks.values()].map((sink) => sink.flush?.())),
    new Promise((resolve) => {
      timer = setTimeout(resolve, FLUSH_MS);
    }),
  ]);
  clearTimeout(timer);
}
