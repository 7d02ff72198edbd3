import { appendFile, mkdir, rename, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { format as formatValues } from "node:util";
import type { TextFormatter } from "@logtape/logtape";
import { createBatcher } from "../batch";
import type { Sink } from "../config";
import { isError, redactError } from "../redact";

const LINES = { waitMs: 20, capacity: 10_000 };
const STALLED_BYTES = 4 * 1024 * 1024;

/** Says on standard error that a sink lost records. Logging it could feed the failure. */
export function reportLoss(sink: string): (count: number, error?: unknown) => void {
  let lost = 0;
  let reportedAt = 0;
  return (count, error) => {
    lost += count;
    if (Date.now() - reportedAt < 60_000) return;
    reportedAt = Date.now();
    const cause = isError(error)
      ? redactError(isError(error.cause) ? error.cause : error).message
      : "too slow";
    console.error(`The ${sink} log sink has lost ${lost} records: ${cause}`);
  };
}

/** Writes in batches. On standard output it also takes over `console.log`, through which the Edge prints. */
export function consoleSink(stream: NodeJS.WritableStream, format: TextFormatter): Sink {
  const lines = createBatcher<string>({
    ...LINES,
    send: (batch) => new Promise((resolve) => stream.write(batch.join(""), resolve)),
    onLoss: reportLoss("console"),
  });
  // A closed pipe must not end the process.
  stream.on("error", () => {});
  process.once("exit", () => stream.write(lines.take().join("")));
  if (stream === process.stdout && process.env.NODE_ENV === "production") {
    console.log = (...values: unknown[]) => lines.add(`${formatValues(...values.map(safely))}\n`);
  }
  return { write: (record) => lines.add(format(record)), flush: lines.flush };
}

const safely = (value: unknown): unknown => (isError(value) ? redactError(value) : value);

/** Next.js prints uncaught errors itself, whole and however far behind the reader is. */
export function guardConsole(): void {
  const print = console.error;
  console.error = (...values: unknown[]) => {
    if (process.stderr.writableLength < STALLED_BYTES) print(...values.map(safely));
  };
}

/** A rotating file. Unlike @logtape/file's, it never writes on the event loop and its buffer is bounded. */
export function fileSink(path: string, format: TextFormatter, maxBytes = 10 * 1024 * 1024, keep = 5): Sink {
  async function send(batch: string[]): Promise<void> {
    const file = await stat(path).catch(() => undefined);
    if (!file) await mkdir(dirname(path), { recursive: true });
    for (let age = keep; file && file.size >= maxBytes && age > 0; age--) {
      // The older file may not exist yet, or another process has just moved it.
      await rename(age === 1 ? path : `${path}.${age - 1}`, `${path}.${age}`).catch(() => {});
    }
    await appendFile(path, batch.join(""), { mode: 0o600 });
  }
  const lines = createBatcher({ ...LINES, send, onLoss: reportLoss("file") });
  return { write: (record) => lines.add(format(record)), flush: lines.flush };
}
