import type { ReactNode } from "react";
import { site } from "@/lib/config/site";

const UNITS = [
  ["day", 86_400],
  ["hour", 3_600],
  ["minute", 60],
] as const;

// The server does not know the reader's time zone, so dates are in UTC and recent times are relative.
const date = new Intl.DateTimeFormat(site.language, { dateStyle: "medium", timeZone: "UTC" });
const exact = new Intl.DateTimeFormat(site.language, {
  dateStyle: "long",
  timeStyle: "long",
  timeZone: "UTC",
});
const relative = new Intl.RelativeTimeFormat(site.language);

function describe(time: Date): string {
  const seconds = (time.getTime() - Date.now()) / 1000;
  if (seconds < -7 * 86_400) return date.format(time);
  const [unit, size] = UNITS.find(([, size]) => Math.abs(seconds) >= size) ?? [];
  if (unit && size) return relative.format(Math.round(seconds / size), unit);
  return seconds > 1 ? "in under a minute" : "just now";
}

export function Time({ value }: { value: Date }): ReactNode {
  return (
    <time dateTime={value.toISOString()} title={exact.format(value)} className="whitespace-nowrap">
      {describe(value)}
    </time>
  );
}
