import { defaultConsoleFormatter } from "@logtape/logtape";
import { addSink, configureLogging } from "../config";
import { toWire } from "../wire";
import { page, sendRecord } from "./page";

export function startBrowserLogging(): void {
  configureLogging({ levels: page().levels, context: () => ({ ...page().trace, runtime: "browser" }) });
  addSink("server", { write: (record) => sendRecord(toWire(record)) });
  if (process.env.NODE_ENV === "development") {
    addSink("console", { write: (record) => console.log(...defaultConsoleFormatter(record)) });
  }
  const { sentry } = page();
  if (!sentry) return;
  // A content blocker may refuse the SDK; the server's log still gets every record.
  const loaded = import("./sentry").then(({ startSentry }) => startSentry(sentry)).catch(() => {});
  addSink("sentry", { write: (record) => void loaded.then((sink) => sink?.write(record)) });
}
