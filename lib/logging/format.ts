import {
  type FormattedValues,
  getAnsiColorFormatter,
  getJsonLinesFormatter,
  getTextFormatter,
  type TextFormatter,
} from "@logtape/logtape";
import { env } from "@/lib/config/env";
import { isError } from "./redact";

function line({ timestamp, level, category, message, record }: FormattedValues): string {
  const { runtime, traceId, error } = record.properties;
  const where = traceId ? `${runtime} ${traceId}` : runtime;
  const frames = isError(error) && record.level === "error" ? error.stack?.match(/\n {4}at [ -~]*/g) : [];
  return `${timestamp} ${level} ${category}: ${message} (${where})${frames?.join("") ?? ""}`;
}

/** The formatter that LOG_FORMAT names. Colour is for terminals, so a file asks for none. */
export function getFormatter({ colour }: { colour: boolean }): TextFormatter {
  const format = env().LOG_FORMAT ?? (process.env.NODE_ENV === "production" ? "json" : "pretty");
  if (format === "json") return getJsonLinesFormatter();
  // Messages quote other servers, which must not be able to forge a line.
  const options = { format: line, category: ".", sanitize: { newlines: "escape", sgr: "escape" } } as const;
  return format === "pretty" && colour
    ? getAnsiColorFormatter({ ...options, timestamp: "time" })
    : getTextFormatter({ ...options, timestamp: "rfc3339" });
}
